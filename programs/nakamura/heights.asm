* Equation 1 at the grid points. Away from its reports a polynomial runs wild, so the map is left blank there.

ANALYSIS      FIELD GRID_POINTS         the sum over the areas, and at last their mean
AREAS_SHARING FIELD GRID_POINTS         how many areas are in that sum

* One area's own heights, or MISSING. They take the place of its normal equations, which have been solved.
        IF      MAX_ORDER*NORMAL_WIDTH>=GRID_POINTS
AREA_HEIGHTS  EQU NORMAL
        ELSE
AREA_HEIGHTS  FIELD GRID_POINTS
        ENDIF

* A point that no area supports holds an extrapolated height for now, because MAP interpolates between neighbours.
HEIGHT_IN_AREA ENTRY
        IF_BEYOND PLACE_X,CENTRE_X,HALF_WIDTH,.BLANK
        IF_BEYOND PLACE_Y,CENTRE_Y,HALF_HEIGHT,.BLANK
.INSIDE TERMS
        LOAD    =COEFFICIENTS
        CALL    VALUE_OF
        FADD    MEAN_HEIGHT
        STORE   .HEIGHT
        CALL    IS_SUPPORTED
        STORE   .SUPPORT
        LOAD    POINT
        XTAKE   X1
        LOAD    AREAS_SHARING(X1)
        JEQ     .FIRST
        LOAD    .SUPPORT
        JEQ     .BLANK
        LOAD    ANALYSIS(X1)
.FIRST  FADD    .HEIGHT
        STORE   ANALYSIS(X1)
        LOAD    .SUPPORT
        JEQ     .BLANK
        INCREASE AREAS_SHARING(X1)
        LOAD    .HEIGHT
        RETURN
.BLANK  LOAD    =MISSING
        RETURN
.HEIGHT BSS     1
.SUPPORT BSS    1

* Returns 0 unless one of the area's reports is within REACH of the place, or each quadrant round it has one.
IS_SUPPORTED ENTRY
        CLEAR   .QUADRANTS
        CLEAR   .QUADRANTS+1
        CLEAR   .QUADRANTS+2
        CLEAR   .QUADRANTS+3
        XSET    X1,0
.REPORT LOAD    USES(X1)
        JEQ     .NEXT
.USED   XSET    X2,0
        LOAD    REPORT_X(X1)
        FSUB    PLACE_X
        STORE   .DX
        JLE     .NOT_RIGHT
        XADD    X2,1
.NOT_RIGHT LOAD REPORT_Y(X1)
        FSUB    PLACE_Y
        STORE   .DY
        JLE     .NOT_ABOVE
        XADD    X2,2
.NOT_ABOVE LOAD =1
        STORE   .QUADRANTS(X2)
        PRODUCT .DX,.DX
        STORE   .DX                     now its square
        PRODUCT .DY,.DY
        FADD    .DX
        FCOMPARE =1.0*REACH*REACH
        JLE     .NEAR
.NEXT   NEXT    X1,REPORTS,.REPORT
.ALL_FOUR LOAD  .QUADRANTS
        MASK    .QUADRANTS+1
        MASK    .QUADRANTS+2
        MASK    .QUADRANTS+3
        RETURN
.NEAR   LOAD    =1
        RETURN
.QUADRANTS BSS  4                       1 if a report lies there: lower left, lower right, upper left, upper right
.DX     BSS     1
.DY     BSS     1

* Types F and G: where areas meet, the height is the arithmetic mean of theirs.
TAKE_MEANS ENTRY
        XSET    X1,0
.POINT  LOAD    AREAS_SHARING(X1)
        JEQ     .NEXT
        FLOAT
        STORE   .AREAS
        LOAD    ANALYSIS(X1)
        FDIV    .AREAS
        STORE   ANALYSIS(X1)
.NEXT   NEXT    X1,GRID_POINTS,.POINT
.DONE   RETURN
.AREAS  BSS     1

* For MAP: a print position whose nearest grid point has no support gets a dot, since a blank is a band.
TRIM_LINE ENTRY
        LOAD    PRINT_MAP.LINES_UP
        IADD    =MAP_DOWN/2
        IDIV    =MAP_DOWN
        IMUL    =MAP_COLUMNS
        STORE   .ROW_START
        XSET    X1,0
.POSITION XGET  X1
        IADD    =MAP_ACROSS/2
        IDIV    =MAP_ACROSS
        IADD    .ROW_START
        XTAKE   X2
        LOAD    AREAS_SHARING(X2)
        JNE     .NEXT
.DOT    LOAD    ='.'
        STORE   LINE(X1)
.NEXT   NEXT    X1,(MAP_COLUMNS-1)*MAP_ACROSS+1,.POSITION
.DONE   RETURN
.ROW_START BSS  1

BLANK_UNSUPPORTED ENTRY
        XSET    X1,0
.POINT  LOAD    AREAS_SHARING(X1)
        JNE     .NEXT
.BLANK  LOAD    =MISSING
        STORE   ANALYSIS(X1)
.NEXT   NEXT    X1,GRID_POINTS,.POINT
.DONE   RETURN
