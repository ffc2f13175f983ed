* From each station's ascent: the wind at 3, 5, 7 and 9 thousand feet, and section 3's resultant to 10 thousand.
* The wind varies linearly between reported heights. The lowest wind holds down to the ground, and the highest
* a little way up.

TOP        EQU  10000*FOOT
REACH_DOWN EQU  1000.0                  m
REACH_UP   EQU  350.0

LEVEL_HEIGHTS DEC 3000*FOOT,5000*FOOT,7000*FOOT,9000*FOOT

WIND_COUNT BSS  1                       a record of its own
GROUND     BSS  1                       m. These three are the next record
ERROR_X    BSS  1                       section 4's cards, m m/s; zero in a plain run
ERROR_Y    BSS  1

* The ascent goes upward. The reported winds lie between two more, which carry the lowest down and the highest up.
WIND_WORDS EQU  3                       a height, u and v
ASCENT     BUFFER WIND_WORDS*(MOST_WINDS+2)

* With X1 at one wind of the ascent, these are that wind and the next: the two ends of a layer.
LOWER_Z    EQU  ASCENT
LOWER_U    EQU  ASCENT+1
LOWER_V    EQU  ASCENT+2
UPPER_Z    EQU  LOWER_Z+WIND_WORDS
UPPER_U    EQU  LOWER_U+WIND_WORDS
UPPER_V    EQU  LOWER_V+WIND_WORDS

COPY_WORD MACRO FROM,TO
        LOAD    FROM
        STORE   TO
        ENDM

* RESULT = LOWER + SHARE (UPPER - LOWER)
INTERPOLATE MACRO LOWER,UPPER,SHARE,RESULT
        LOAD    UPPER
        FSUB    LOWER
        FMUL    SHARE
        FADD    LOWER
        STORE   RESULT
        ENDM

* SUM = SUM + (LOWER + UPPER) HALF_DEPTH
ADD_TRAPEZOID MACRO LOWER,UPPER,HALF_DEPTH,SUM
        LOAD    LOWER
        FADD    UPPER
        FMUL    HALF_DEPTH
        FADD    SUM
        STORE   SUM
        ENDM

WIND_U     BSS  1
WIND_V     BSS  1

READ_ASCENTS ENTRY
        CLEAR   REPORT
.STATION CALL   READ_ASCENT
        CLEAR   .SET
.LEVEL  LOAD    .SET
        XTAKE   X1
        LOAD    LEVEL_HEIGHTS(X1)
        CALL    WIND_AT
        LOAD    .SET
        CALL    KEEP_VECTOR
        STEP    .SET,=LEVELS,.LEVEL
.RESULTANT CALL RESULTANT
        LOAD    =SET_C                  in both areas until the stations are divided
        CALL    KEEP_VECTOR
        LOAD    =SET_D
        CALL    KEEP_VECTOR
        STEP    REPORT,=REPORTS,.STATION
.DONE   RETURN
.SET    BSS     1

READ_ASCENT ENTRY
        READ    WIND_COUNT,=1
        READ    GROUND,=3
        LOAD    WIND_COUNT
        IMUL    =WIND_WORDS
        STORE   .WORDS
        READ    ASCENT+WIND_WORDS,.WORDS
        COPY_WORD UPPER_U,LOWER_U       the lowest layer
        COPY_WORD UPPER_V,LOWER_V
        LOAD    UPPER_Z
        FSUB    =REACH_DOWN
        STORE   LOWER_Z
        FCOMPARE GROUND
        JGT     .TOP
        COPY_WORD GROUND,LOWER_Z        it goes no lower than the ground
.TOP    LOAD    .WORDS
        XTAKE   X1                      the highest layer
        LOAD    LOWER_Z(X1)
        FADD    =REACH_UP
        STORE   UPPER_Z(X1)
        COPY_WORD LOWER_U(X1),UPPER_U(X1)
        COPY_WORD LOWER_V(X1),UPPER_V(X1)
        RETURN
.WORDS  BSS     1

* WIND_U and WIND_V at the height in the accumulator. Returns 0 with X1 at its layer and LAYERS_BELOW set,
* or 1 with the wind MISSING.
WIND_AT ENTRY
        STORE   .HEIGHT
        FCOMPARE LOWER_Z
        JLT     .NONE
        XSET    X1,0
        CLEAR   LAYERS_BELOW
.LAYER  LOAD    .HEIGHT
        FCOMPARE UPPER_Z(X1)
        JLT     .WITHIN
        XADD    X1,WIND_WORDS
        INCREASE LAYERS_BELOW
        ISUB    WIND_COUNT
        JLE     .LAYER
.NONE   LOAD    =MISSING
        STORE   WIND_U
        STORE   WIND_V
        LOAD    =1
        RETURN
.WITHIN LOAD    UPPER_Z(X1)
        FSUB    LOWER_Z(X1)
        STORE   .DEPTH
        LOAD    .HEIGHT
        FSUB    LOWER_Z(X1)
        FDIV    .DEPTH
        STORE   .SHARE
        INTERPOLATE LOWER_U(X1),UPPER_U(X1),.SHARE,WIND_U
        INTERPOLATE LOWER_V(X1),UPPER_V(X1),.SHARE,WIND_V
        LOAD    =0
        RETURN
.HEIGHT BSS     1
.DEPTH  BSS     1
.SHARE  BSS     1

LAYERS_BELOW BSS 1

* Rx and Ry, the integrals of u and v from the ground to TOP, into WIND_U and WIND_V. The ascent is cut off at TOP.
RESULTANT ENTRY
        LOAD    GROUND
        CALL    WIND_AT
        JNE     .DONE
        LOAD    =TOP
        CALL    WIND_AT
        JNE     .DONE
.CUT    COPY_WORD =TOP,UPPER_Z(X1)
        COPY_WORD WIND_U,UPPER_U(X1)
        COPY_WORD WIND_V,UPPER_V(X1)
        COPY_WORD ERROR_X,WIND_U        the sums start from the error cards
        COPY_WORD ERROR_Y,WIND_V
        LOAD    LAYERS_BELOW
        XTAKE   X2
        XSET    X1,0
.LAYER  LOAD    UPPER_Z(X1)
        FSUB    LOWER_Z(X1)
        FMUL    =0.5
        STORE   .HALF_DEPTH
        ADD_TRAPEZOID LOWER_U(X1),UPPER_U(X1),.HALF_DEPTH,WIND_U
        ADD_TRAPEZOID LOWER_V(X1),UPPER_V(X1),.HALF_DEPTH,WIND_V
        XADD    X1,WIND_WORDS
        DOWN    X2,.LAYER
.DONE   RETURN
.HALF_DEPTH BSS 1

* WIND_U and WIND_V become this station's vector in the set whose number is in the accumulator.
KEEP_VECTOR ENTRY
        IMUL    =SET_WORDS
        IADD    REPORT
        XTAKE   X1
        LOAD    WIND_U
        STORE   VECTORS(X1)
        LOAD    WIND_V
        STORE   VECTORS+Y_PARTS(X1)
        RETURN
