* Equation A.8, S7 = D7 - .539 D5 - .461 D10, where D is a height less the standard atmosphere's.
* Where S7 passes a limit, the 500-mb height is moved to bring it back. The paper gives no limits: these are ours.

LEAST_S7 EQU    -60.0                   m
MOST_S7 EQU     20.0
SHARE_500  EQU  0.539
SHARE_1000 EQU  0.461
STANDARD_500  EQU 5574.0                m, in the ICAO atmosphere
STANDARD_700  EQU 3012.0
STANDARD_1000 EQU 111.0

HEIGHT_700  FIELD POINTS
HEIGHT_1000 FIELD POINTS

* WORK is left at -1 or 1 where the lower or the upper limit was passed.
CHECK_STABILITY ENTRY
        CALL    CLEAR_WORK
        AT_EACH_POINT STABILISE
        RETURN

STABILISE ENTRY
        LOAD    ANALYSIS(X1)
        FSUB    =STANDARD_500
        FMUL    =SHARE_500
        STORE   .S7
        LOAD    HEIGHT_1000(X1)
        FSUB    =STANDARD_1000
        FMUL    =SHARE_1000
        FADD    .S7
        STORE   .S7
        LOAD    HEIGHT_700(X1)
        FSUB    =STANDARD_700
        FSUB    .S7
        STORE   .S7
        FSUB    =MOST_S7
        JGT     .ABOVE
        LOAD    .S7
        FSUB    =LEAST_S7
        JGE     .DONE
.BELOW  STORE   .EXCESS
        LOAD    =-1
        JUMP    .ADJUST
.ABOVE  STORE   .EXCESS
        LOAD    =1
.ADJUST STORE   WORK(X1)
        LOAD    .EXCESS
        FDIV    =SHARE_500
        FADD    ANALYSIS(X1)
        STORE   ANALYSIS(X1)
.DONE   RETURN
.S7     BSS     1
.EXCESS BSS     1
