* Six sets of vectors at the stations, and a pair of cubics for each: section 2's fit.
* Sets 0 to 3 are the winds at the four levels. The last two are the resultants in areas C and D.

LEVELS     EQU  4
SET_C      EQU  4
SET_D      EQU  5
SETS       EQU  6
SET_WORDS  EQU  2*REPORTS               the components along x, and then those along y; or MISSING
Y_PARTS    EQU  REPORTS
PAIR_WORDS EQU  2*MAX_ORDER             the coefficients for x, and then those for y
Y_TERMS    EQU  MAX_ORDER

REPORT_X   BSS  REPORTS
REPORT_Y   BSS  REPORTS
VECTORS    BSS  SETS*SET_WORDS
PAIRS      BSS  SETS*PAIR_WORDS
SET_FAILED BSS  SETS
REPORT     BSS  1

FIT_SETS ENTRY
        LOAD    =3
        CALL    USE_DEGREE
        LOAD    =1.0
        STORE   WEIGHT
        CLEAR   .COMPONENT
.EACH   CALL    BEGIN_POLYNOMIAL
        LOAD    .COMPONENT
        IMUL    =REPORTS
        CALL    ADD_COMPONENTS
        LOAD    .COMPONENT
        IMUL    =MAX_ORDER
        IADD    =PAIRS
        CALL    FINISH_POLYNOMIAL
        STORE   .FAILED
        LOAD    .COMPONENT
        IDIV    =2
        XTAKE   X1
        LOAD    .FAILED                 the same for both of a pair, whose matrix is the same
        STORE   SET_FAILED(X1)
        STEP    .COMPONENT,=2*SETS,.EACH
.DONE   RETURN
.COMPONENT BSS  1
.FAILED BSS     1

* Add to the normal equations one component of a set, whose place in VECTORS is in the accumulator.
ADD_COMPONENTS ENTRY
        STORE   .FIRST
        CLEAR   REPORT
.REPORT LOAD    REPORT
        IADD    .FIRST
        XTAKE   X1
        LOAD    VECTORS(X1)
        STORE   .VALUE
        FCOMPARE =MISSING
        JEQ     .NEXT
.ADD    LOAD    REPORT
        XTAKE   X1
        LOAD    REPORT_X(X1)
        STORE   PLACE_X
        LOAD    REPORT_Y(X1)
        STORE   PLACE_Y
        TERMS
        LOAD    .VALUE
        CALL    OBSERVE
.NEXT   STEP    REPORT,=REPORTS,.REPORT
.DONE   RETURN
.FIRST  BSS     1
.VALUE  BSS     1

* du/dx + dv/dy at the place, to a mesh length, of the pair whose address is in the accumulator.
DIVERGENCE ENTRY
        STORE   .PAIR
        TERMS   1,0
        LOAD    .PAIR
        CALL    VALUE_OF
        STORE   .DU_DX
        TERMS   0,1
        LOAD    .PAIR
        IADD    =Y_TERMS
        CALL    VALUE_OF
        FADD    .DU_DX
        RETURN
.PAIR   BSS     1
.DU_DX  BSS     1
