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
ASCENT     BUFFER 3*(MOST_WINDS+2)      height, u and v, upward, with room for one more at each end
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
        IMUL    =3
        STORE   .WORDS
        READ    ASCENT+3,.WORDS
        LOAD    ASCENT+4
        STORE   ASCENT+1
        LOAD    ASCENT+5
        STORE   ASCENT+2
        LOAD    ASCENT+3
        FSUB    =REACH_DOWN
        STORE   ASCENT
        FCOMPARE GROUND
        JGT     .TOP
        LOAD    GROUND
        STORE   ASCENT
.TOP    LOAD    .WORDS
        XTAKE   X1
        LOAD    ASCENT(X1)
        FADD    =REACH_UP
        STORE   ASCENT+3(X1)
        LOAD    ASCENT+1(X1)
        STORE   ASCENT+4(X1)
        LOAD    ASCENT+2(X1)
        STORE   ASCENT+5(X1)
        RETURN
.WORDS  BSS     1

* WIND_U and WIND_V at the height in the accumulator. Returns 0 with X1 at the entry below and LAYERS_BELOW set,
* or 1 with the wind MISSING.
WIND_AT ENTRY
        STORE   .HEIGHT
        FCOMPARE ASCENT
        JLT     .NONE
        XSET    X1,0
        CLEAR   LAYERS_BELOW
.LAYER  LOAD    .HEIGHT
        FCOMPARE ASCENT+3(X1)
        JLT     .WITHIN
        XADD    X1,3
        INCREASE LAYERS_BELOW
        ISUB    WIND_COUNT
        JLE     .LAYER
.NONE   LOAD    =MISSING
        STORE   WIND_U
        STORE   WIND_V
        LOAD    =1
        RETURN
.WITHIN LOAD    ASCENT+3(X1)
        FSUB    ASCENT(X1)
        STORE   .SHARE
        LOAD    .HEIGHT
        FSUB    ASCENT(X1)
        FDIV    .SHARE
        STORE   .SHARE
        LOAD    ASCENT+4(X1)
        FSUB    ASCENT+1(X1)
        FMUL    .SHARE
        FADD    ASCENT+1(X1)
        STORE   WIND_U
        LOAD    ASCENT+5(X1)
        FSUB    ASCENT+2(X1)
        FMUL    .SHARE
        FADD    ASCENT+2(X1)
        STORE   WIND_V
        LOAD    =0
        RETURN
.HEIGHT BSS     1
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
.CUT    LOAD    =TOP
        STORE   ASCENT+3(X1)
        LOAD    WIND_U
        STORE   ASCENT+4(X1)
        LOAD    WIND_V
        STORE   ASCENT+5(X1)
        LOAD    ERROR_X
        STORE   WIND_U
        LOAD    ERROR_Y
        STORE   WIND_V
        LOAD    LAYERS_BELOW
        XTAKE   X2
        XSET    X1,0
.LAYER  LOAD    ASCENT+3(X1)
        FSUB    ASCENT(X1)
        FMUL    =0.5
        STORE   .HALF_DEPTH
        LOAD    ASCENT+1(X1)
        FADD    ASCENT+4(X1)
        FMUL    .HALF_DEPTH
        FADD    WIND_U
        STORE   WIND_U
        LOAD    ASCENT+2(X1)
        FADD    ASCENT+5(X1)
        FMUL    .HALF_DEPTH
        FADD    WIND_V
        STORE   WIND_V
        XADD    X1,3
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
        STORE   VECTORS+REPORTS(X1)
        RETURN
