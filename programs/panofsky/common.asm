* What both programs share. The grid lies on Panofsky's Lambert map; x and y are measured from its middle.

MESH        EQU 100000.0                m
MAX_DEGREE  DEFAULT 3
MAPS        DEFAULT 1                   0 prints only their titles, for the many runs with error cards
CUBIC_TERMS EQU 10
PIVOT_FLOOR EQU 1E-5
        LIB     POLYNOMIAL

VALUES  FIELD   GRID_POINTS             each map in its turn

* Work out a field by the routine, print its map after the title that is in the line, and put it on tape.
SHOW    MACRO   ROUTINE,BASE,INTERVAL,DECIMALS=0
        EACH_POINT VALUES,ROUTINE
        IF      MAPS
        MAP     VALUES,BASE,INTERVAL,DECIMALS
        ELSE
        PRINT
        ENDIF
        WRITE   VALUES,=GRID_POINTS
        ENDM

* The accumulator is not 0 if a fit that this part needs has failed. Note that on tape, and if so jump.
PART    MACRO   TO
        CALL    NOTE_PART
        JNE     TO
        ENDM

NOTE_PART ENTRY
        JEQ     .NOTE
        SAY     "THE DATA DO NOT DETERMINE THIS PART"
        PRINT
        LOAD    =1
.NOTE   STORE   .FAILED
        WRITE   .FAILED,=1
        LOAD    .FAILED
        RETURN
.FAILED BSS     1
