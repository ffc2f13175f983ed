* Least squares by the normal equations. Define MAX_ORDER, the most unknowns, before this file.
*
*   BEGIN_FIT   the accumulator holds the number of unknowns; empties NORMAL
*   ADD_ROW     the accumulator holds a weight; ROW holds the terms, and then the observed value
*   SOLVE       leaves the unknowns in SOLUTION; returns 0, or 1 if the system is singular
*
* NORMAL has NORMAL_WIDTH words to a row. Only its upper triangle is kept, with the right-hand side after the
* last unknown. The matrix is positive definite, so elimination needs no exchanges. It counts as singular when a
* pivot is not above PIVOT_FLOOR times the diagonal term that it came from. The routines use X1, X2 and X3.

PIVOT_FLOOR  DEFAULT 0.0
EITHER_SIGN  DEFAULT 0                  1 tests a pivot's size, and so goes on when rounding has made it negative
NORMAL_WIDTH EQU MAX_ORDER+1

BEGIN_FIT ENTRY
        STORE   ORDER
        LIMIT   ADD_ROW.ROWS
        LOAD    ORDER
        LIMIT   SOLVE.FLOORS
        LOAD    ORDER
        IADD    =1
        STORE   .COLUMNS
        LIMIT   ADD_ROW.TERMS
        LOAD    .COLUMNS
        LIMIT   SOLVE.TERMS
        XSET    X1,0
.CLEAR  CLEAR   NORMAL(X1)
        NEXT    X1,MAX_ORDER*NORMAL_WIDTH,.CLEAR
.DONE   RETURN
.COLUMNS BSS    1

* NORMAL(i,j) gains weight x ROW(i) x ROW(j), for j from i on.
ADD_ROW ENTRY
        STORE   .WEIGHT
        XSET    X3,0                    i
        XSET    X1,0                    the place of (i,j)
.EACH_ROW PRODUCT .WEIGHT,ROW(X3)
        STORE   .FACTOR
        XSAVE   X1,.DIAGONAL
        XSAVE   X3,.I
        XRESTORE X2,.I                  j
.TERM   PRODUCT .FACTOR,ROW(X2)
        FADD    NORMAL(X1)
        STORE   NORMAL(X1)
        XADD    X1,1
.TERMS  NEXT    X2,1,.TERM
.END_ROW XRESTORE X1,.DIAGONAL
        XADD    X1,NORMAL_WIDTH+1
.ROWS   NEXT    X3,1,.EACH_ROW
.DONE   RETURN
.WEIGHT BSS     1
.FACTOR BSS     1
.DIAGONAL BSS   1
.I      BSS     1

SOLVE   ENTRY
        XSET    X1,0
        XSET    X3,0
.FLOOR  PRODUCT NORMAL(X1),=PIVOT_FLOOR
        STORE   SOLUTION(X3)            kept here until the unknown takes its place
        XADD    X1,NORMAL_WIDTH+1
.FLOORS NEXT    X3,1,.FLOOR
.START  CLEAR   .K

* Row k's pivot clears column k from each row i below.
.PIVOT  LOAD    .K
        STORE   .I
        XTAKE   X3
        LOAD    .K
        IMUL    =NORMAL_WIDTH+1
        STORE   .AT_KI
        STORE   .AT_II
        XTAKE   X1
        LOAD    NORMAL(X1)
        STORE   .DIVISOR
        IF      EITHER_SIGN
        ABSVAL
        ENDIF
        FCOMPARE SOLUTION(X3)
        JLE     .SINGULAR
        JUMP    .BELOW
.CLEAR_ROW INCREASE .AT_KI
        XTAKE   X1
        LOAD    .AT_II
        IADD    =NORMAL_WIDTH+1
        STORE   .AT_II
        XTAKE   X2
        LOAD    .I
        XTAKE   X3
        LOADNEG NORMAL(X1)
        FDIV    .DIVISOR
        STORE   .FACTOR
.TERM   PRODUCT .FACTOR,NORMAL(X1)
        FADD    NORMAL(X2)
        STORE   NORMAL(X2)
        XADD    X1,1
        XADD    X2,1
.TERMS  NEXT    X3,1,.TERM
.BELOW  STEP    .I,ORDER,.CLEAR_ROW
.PIVOTS STEP    .K,ORDER,.PIVOT

* Substitute from the last unknown back to the first.
.BACK   LOAD    .K
        ISUB    =1
        STORE   .K
        STORE   .I
        IMUL    =NORMAL_WIDTH
        IADD    ORDER
        XTAKE   X1
        LOAD    ORDER
        XTAKE   X2
        LOAD    NORMAL(X1)
        STORE   .SUM
        JUMP    .LEFTWARD
.KNOWN  PRODUCT NORMAL(X1),SOLUTION(X2)
        NEGATE
        FADD    .SUM
        STORE   .SUM
.LEFTWARD XADD  X1,-1
        XADD    X2,-1
        STEP    .I,ORDER,.KNOWN
.UNKNOWN LOAD   .SUM
        FDIV    NORMAL(X1)
        STORE   SOLUTION(X2)
        LOAD    .K
        JNE     .BACK
.DONE   RETURN
.SINGULAR LOAD  =1
        RETURN
.K      BSS     1
.I      BSS     1
.AT_KI  BSS     1
.AT_II  BSS     1
.DIVISOR BSS    1
.FACTOR BSS     1
.SUM    BSS     1

ORDER    BSS    1
ROW      BSS    NORMAL_WIDTH
SOLUTION BSS    MAX_ORDER
NORMAL   BSS    MAX_ORDER*NORMAL_WIDTH
