* The areas of Figures 1 and 2: the whole grid, or its four quarters, which share their inner edges.

HALF_WIDTH  EQU (MAP_COLUMNS-1)/(2.0*PARTS)
HALF_HEIGHT EQU (MAP_ROWS-1)/(2.0*PARTS)

AREA     BSS    1                       from 0, row by row from the lower left
CENTRE_X BSS    1
CENTRE_Y BSS    1

AREA_HEIGHTS  FIELD GRID_POINTS         by this area's polynomial, or MISSING outside it
ANALYSIS      FIELD GRID_POINTS         the sum over the areas, and at last their mean
AREAS_SHARING FIELD GRID_POINTS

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
        FSUB    =CORNER*HALF_WIDTH
        STORE   ORIGIN_X
        LOAD    AREA
        IDIV    =PARTS
        FLOAT
        FMUL    =2*HALF_HEIGHT
        FADD    =HALF_HEIGHT
        STORE   CENTRE_Y
        FSUB    =CORNER*HALF_HEIGHT
        STORE   ORIGIN_Y
        CLEAR   HEIGHTS_USED
        CLEAR   WINDS_USED
        RETURN

* Equation 1 at a grid point, which also goes into the point's sum.
HEIGHT_IN_AREA ENTRY
        IF_BEYOND PLACE_X,CENTRE_X,HALF_WIDTH,.OUTSIDE
        IF_BEYOND PLACE_Y,CENTRE_Y,HALF_HEIGHT,.OUTSIDE
.INSIDE TERMS
        LOAD    =COEFFICIENTS
        CALL    VALUE_OF
        FADD    MEAN_HEIGHT
        STORE   .HEIGHT
        LOAD    POINT
        XTAKE   X1
        INCREASE AREAS_SHARING(X1)
        LOAD    .HEIGHT
        FADD    ANALYSIS(X1)
        STORE   ANALYSIS(X1)
        LOAD    .HEIGHT
        RETURN
.OUTSIDE LOAD   =MISSING
        RETURN
.HEIGHT BSS     1

* Types F and G: where areas meet, the height is the arithmetic mean of theirs.
TAKE_MEANS ENTRY
        XSET    X1,0
.POINT  LOAD    AREAS_SHARING(X1)
        JEQ     .LOST
        FLOAT
        STORE   .AREAS
        LOAD    ANALYSIS(X1)
        FDIV    .AREAS
        STORE   ANALYSIS(X1)
        NEXT    X1,GRID_POINTS,.POINT
.DONE   RETURN
.LOST   ABORT   "rounding has left a grid point outside every area"
.AREAS  BSS     1
