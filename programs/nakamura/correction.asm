* Further passes, for reports that cover only part of an area. Each fits a polynomial to what the last has left
* unexplained, and adds it on. In exact arithmetic that would add nothing; here it takes out most of the rounding.

PASS    BSS     1                       from 0

CORRECT_COEFFICIENTS ENTRY
        CLEAR   PASS
        JUMP    .NEXT
.PASS   CALL    BEGIN_POLYNOMIAL
        EACH_REPORT ADD_MISFIT
        LOAD    =SOLUTION
        CALL    SOLVE_AREA
        XSET    X1,0
.TERM   LOAD    SOLUTION(X1)
        FADD    COEFFICIENTS(X1)
        STORE   COEFFICIENTS(X1)
        NEXT    X1,MAX_ORDER,.TERM
.NEXT   STEP    PASS,=PASSES,.PASS
        RETURN

* The polynomial at the place, or one of its derivatives.
FITTED  MACRO   BY_X=0,BY_Y=0
        TERMS   BY_X,BY_Y
        LOAD    =COEFFICIENTS
        CALL    VALUE_OF
        ENDM

* The report less the polynomial: h0 - h, v0 - (m g / f) dh/dx and u0 + (m g / f) dh/dy.
ADD_MISFIT ENTRY
        LOAD    REPORT
        XTAKE   X1
        LOAD    USES(X1)
        JEQ     .DONE
.HEIGHT IF_MISSING HEIGHT,.WIND
        FITTED
        NEGATE
        FADD    HEIGHT
        STORE   HEIGHT
.WIND   IF_MISSING WIND_U,.ADD
        FITTED  1,0
        FMUL    WIND_FACTOR
        NEGATE
        FADD    WIND_V
        STORE   WIND_V
        FITTED  0,1
        FMUL    WIND_FACTOR
        FADD    WIND_U
        STORE   WIND_U
.ADD    CALL    ADD_REPORT
.DONE   RETURN
