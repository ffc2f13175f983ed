* The areas of Figures 1 and 2: the whole grid, or its four quarters, which share their inner edges.
* Each has its own reports, and its own origin of x and y.

HALF_WIDTH  EQU (MAP_COLUMNS-1)/(2.0*PARTS)
HALF_HEIGHT EQU (MAP_ROWS-1)/(2.0*PARTS)
USES_HEIGHT EQU 1
USES_WIND   EQU 2

AREA     BSS    1                       from 0, row by row from the lower left
CENTRE_X BSS    1
CENTRE_Y BSS    1
USES     BSS    REPORTS                 what the area takes of each report: USES_HEIGHT, USES_WIND, their sum or 0
HEIGHTS_USED BSS 1
WINDS_USED   BSS 1

* Jump if A is more than REACH from MIDDLE.
IF_BEYOND MACRO A,MIDDLE,REACH,TO
        LOAD    A
        FSUB    MIDDLE
        ABSVAL
        FCOMPARE =REACH
        JGT     TO
        ENDM

PLACE_AREA ENTRY
        LOAD    AREA
        IMOD    =PARTS
        FLOAT
        FMUL    =2*HALF_WIDTH
        FADD    =HALF_WIDTH
        STORE   CENTRE_X
        LOAD    AREA
        IDIV    =PARTS
        FLOAT
        FMUL    =2*HALF_HEIGHT
        FADD    =HALF_HEIGHT
        STORE   CENTRE_Y
        CLEAR   HEIGHTS_USED
        CLEAR   WINDS_USED
        RETURN

* The area takes the reports in it and in its ring. Outside the whole grid only heights count: Table 1's HO.
CHOOSE_REPORTS ENTRY
        XSET    X1,0
.REPORT CLEAR   USES(X1)
        IF_BEYOND REPORT_X(X1),CENTRE_X,HALF_WIDTH+RING,.NEXT
        IF_BEYOND REPORT_Y(X1),CENTRE_Y,HALF_HEIGHT+RING,.NEXT
.NEAR   IF_MISSING REPORT_HEIGHT(X1),.WIND
        INCREASE HEIGHTS_USED
        LOAD    =USES_HEIGHT
        STORE   USES(X1)
.WIND   IF_MISSING REPORT_U(X1),.NEXT
        IF_BEYOND REPORT_X(X1),=PARTS*HALF_WIDTH,PARTS*HALF_WIDTH,.NEXT
        IF_BEYOND REPORT_Y(X1),=PARTS*HALF_HEIGHT,PARTS*HALF_HEIGHT,.NEXT
        INCREASE WINDS_USED
        LOAD    USES(X1)
        IADD    =USES_WIND
        STORE   USES(X1)
.NEXT   NEXT    X1,REPORTS,.REPORT
.DONE   RETURN

* The powers of x are least alike, and so lose fewest bits, when the reports lie evenly on both sides of x = 0.
PLACE_ORIGIN ENTRY
        IF      CORNER+AREA_CENTRE
        LOAD    CENTRE_X
        FSUB    =CORNER*HALF_WIDTH
        STORE   ORIGIN_X
        LOAD    CENTRE_Y
        FSUB    =CORNER*HALF_HEIGHT
        STORE   ORIGIN_Y
        ELSE
        XSET    X2,REPORT_X
        CALL    MIDDLE_OF
        STORE   ORIGIN_X
        XSET    X2,REPORT_Y
        CALL    MIDDLE_OF
        STORE   ORIGIN_Y
        ENDIF
        RETURN

* (least + greatest) / 2, over the area's reports, of the table that X2 points to.
MIDDLE_OF ENTRY
        LOAD    =MISSING                beyond any place
        STORE   .LEAST
        NEGATE
        STORE   .GREATEST
        XSET    X1,0
.REPORT LOAD    USES(X1)
        JEQ     .NEXT
.USED   LOAD    0(X2)
        FCOMPARE .LEAST
        JPLUS   .NOT_LEAST
        LOAD    0(X2)
        STORE   .LEAST
.NOT_LEAST LOAD 0(X2)
        FCOMPARE .GREATEST
        JMINUS  .NEXT
        LOAD    0(X2)
        STORE   .GREATEST
.NEXT   XADD    X2,1
        NEXT    X1,REPORTS,.REPORT
.DONE   LOAD    .LEAST
        FADD    .GREATEST
        FMUL    =0.5
        RETURN
.LEAST  BSS     1
.GREATEST BSS   1
