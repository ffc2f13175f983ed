* NMC's octagon, or a rectangle of it, and the loop over its points.
* Positions are in mesh lengths from the lower left point. A field lies row by row from there. It fills the
* whole rectangle, but the points outside the octagon keep the guess.

        LIB     CONSTANTS
        LIB     CLAMP

COLUMNS DEFAULT 47
ROWS    DEFAULT 51
POLE_I  DEFAULT 23
POLE_J  DEFAULT 25
POINTS  EQU     COLUMNS*ROWS
DIAGONAL EQU    34                      from the pole, |i| + |j| is at most this
MESH    EQU     381000.0                m, at 60N
ACROSS  EQU     1                       from a point of a field to the next along x
UPWARD  EQU     COLUMNS                 and along y

MAP_COLUMNS EQU COLUMNS
MAP_ROWS    EQU ROWS
MAP_TRIMMED EQU 1
        LIB     MAP

* Call a routine at each point of the octagon, with the point's number in X1 and in POINT.
* A MARGIN of 1 leaves out the points that lack any of their eight neighbours.
AT_EACH_POINT MACRO ROUTINE,MARGIN=0
        LOAD    =MARGIN
        STORE   POINT_J
%ROW    LOAD    =MARGIN
        CALL    BEGIN_ROW
        JLE     %ROWS
%POINT  CALL    BEGIN_POINT
        CALL    ROUTINE
        STEP    POINT_I,ROW_END,%POINT
%ROWS   STEP    POINT_J,=ROWS-MARGIN,%ROW
        ENDM

* The columns of row POINT_J, with the margin in the accumulator. It returns their number.
* They reach as far from the pole's column as the octagon allows, and stay within the rectangle:
*
*       REACH = DIAGONAL - |j - POLE_J| - margin
*       POINT_I = max(POLE_I - REACH, 0) + margin,   ROW_END = min(POLE_I + REACH + 1, COLUMNS) - margin
BEGIN_ROW ENTRY
        STORE   .MARGIN
        LOAD    POINT_J
        FLOAT
        STORE   POINT_Y
        LOAD    POINT_J
        ISUB    =POLE_J
        ABSVAL
        NEGATE
        IADD    =DIAGONAL
        ISUB    .MARGIN
        STORE   .REACH
        LOAD    =POLE_I
        ISUB    .REACH
        CLAMP   0,COLUMNS
        IADD    .MARGIN
        STORE   POINT_I
        LOAD    =POLE_I+1
        IADD    .REACH
        CLAMP   0,COLUMNS
        ISUB    .MARGIN
        STORE   ROW_END
        ISUB    POINT_I
        RETURN
.MARGIN BSS     1
.REACH  BSS     1

BEGIN_POINT ENTRY
        LOAD    POINT_I
        FLOAT
        STORE   POINT_X
        LOAD    POINT_J
        IMUL    =COLUMNS
        IADD    POINT_I
        XTAKE   X1
        XSAVE   X1,POINT
        RETURN

POINT   BSS     1
POINT_I BSS     1
POINT_J BSS     1
POINT_X BSS     1
POINT_Y BSS     1
ROW_END BSS     1

* Blank what lies outside the octagon in a line of the printed map: what is more than REACH positions from
* the pole's column.
TRIM_LINE ENTRY
        LOAD    PRINT_MAP.LINES_UP
        ISUB    =POLE_J*MAP_DOWN
        ABSVAL
        IMUL    =MAP_ACROSS
        IDIV    =MAP_DOWN
        NEGATE
        IADD    =DIAGONAL*MAP_ACROSS
        STORE   .REACH
        XSET    X1,0
.COLUMN XGET    X1
        ISUB    =POLE_I*MAP_ACROSS
        ABSVAL
        ISUB    .REACH
        JLE     .NEXT
.BLANK  LOAD    =' '
        STORE   LINE(X1)
.NEXT   NEXT    X1,120,.COLUMN
.DONE   RETURN
.REACH  BSS     1
