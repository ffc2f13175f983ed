* Section 2: the coefficients A(i,j) that make least
*
*       R R = b sum(R' R') + sum(R'' R'') + sum(R''' R''')
*
* where R' is the error of a height, and R'' and R''' are those of the geostrophic v and u.

COEFFICIENTS    BSS MAX_ORDER
USES            BSS REPORTS             1 if the report's height entered this area's fit, plus 2 if its wind did
HEIGHTS_USED    BSS 1
WINDS_USED      BSS 1
NEGATIVE_PIVOTS BSS 1
MEAN_HEIGHT     BSS 1

* The polynomial is fitted to the heights less their mean, which saves the leading bits that they all share.
SUBTRACT_MEAN ENTRY
        XSET    X1,0
.ADD    IF_MISSING REPORT_HEIGHT(X1),.ADDED
        INCREASE .COUNT
        LOAD    REPORT_HEIGHT(X1)
        FADD    MEAN_HEIGHT
        STORE   MEAN_HEIGHT
.ADDED  NEXT    X1,REPORTS,.ADD
.DIVIDE LOAD    .COUNT
        JEQ     .DONE
        FLOAT
        STORE   .COUNT
        LOAD    MEAN_HEIGHT
        FDIV    .COUNT
        STORE   MEAN_HEIGHT
        XSET    X1,0
.TAKE   IF_MISSING REPORT_HEIGHT(X1),.TAKEN
        LOAD    REPORT_HEIGHT(X1)
        FSUB    MEAN_HEIGHT
        STORE   REPORT_HEIGHT(X1)
.TAKEN  NEXT    X1,REPORTS,.TAKE
.DONE   RETURN
.COUNT  BSS     1

* One report's part in the normal equations. Outside the whole grid only heights count: Table 1's HO.
ADD_REPORT ENTRY
        CLEAR   .USE
        IF_BEYOND PLACE_X,CENTRE_X,HALF_WIDTH+RING,.NOTE
        IF_BEYOND PLACE_Y,CENTRE_Y,HALF_HEIGHT+RING,.NOTE
.NEAR   LOAD    =HEIGHT_WEIGHT
        CALL    ADD_HEIGHT
        STORE   .USE
        IADD    HEIGHTS_USED
        STORE   HEIGHTS_USED
        IF_BEYOND PLACE_X,=PARTS*HALF_WIDTH,PARTS*HALF_WIDTH,.NOTE
        IF_BEYOND PLACE_Y,=PARTS*HALF_HEIGHT,PARTS*HALF_HEIGHT,.NOTE
        CALL    ADD_GEOSTROPHIC_WIND
        JEQ     .NOTE
        INCREASE WINDS_USED
        LOAD    .USE
        IADD    =2
        STORE   .USE
.NOTE   LOAD    REPORT
        XTAKE   X1
        LOAD    .USE
        STORE   USES(X1)
        RETURN
.USE    BSS     1

* Exact arithmetic would give positive pivots. A negative one shows that rounding has swamped the equations;
* plain elimination takes no notice, and draws its map.
FIND_COEFFICIENTS ENTRY
        LOAD    =COEFFICIENTS
        CALL    FINISH_POLYNOMIAL
        JNE     .SINGULAR
        CLEAR   NEGATIVE_PIVOTS
        XSET    X1,0
.PIVOT  LOAD    NORMAL(X1)
        JPLUS   .NEXT
.NEGATIVE INCREASE NEGATIVE_PIVOTS
.NEXT   NEXT    X1,MAX_ORDER*(NORMAL_WIDTH+1),.PIVOT,NORMAL_WIDTH+1
.DONE   RETURN
.SINGULAR ABORT "the normal equations went singular: too few of them, or a pivot of exactly zero"

PRINT_AREA ENTRY
        SAY     "AREA"
        LOAD    AREA
        IADD    =1
        SAYINT  2
        SAY     ". DEGREE"
        LOAD    THE_DEGREE
        SAYINT  2
        SAY     ", HEIGHTS"
        LOAD    HEIGHTS_USED
        SAYINT  5
        SAY     ", WINDS"
        LOAD    WINDS_USED
        SAYINT  5
        SAY     ", NEGATIVE PIVOTS"
        LOAD    NEGATIVE_PIVOTS
        SAYINT  3
        PRINT
        RETURN
