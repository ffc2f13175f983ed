* Equation 3 at one grid point: D = a0 + a1 x + a2 y + a3 x y + a4 x x + a5 y y, by least squares.
* Heights enter less the preliminary height of the point, which keeps the sums small.

* Table 2. A height error of WIND_FEET counts as much as a wind error of 10 knots.
WIND_FEET DEFAULT 35
W       EQU     (WIND_FEET*FOOT/(10*KNOT))*(WIND_FEET*FOOT/(10*KNOT))
UNIT_WEIGHT          DEFAULT 1.0        unless scales.asm scales it
OBSERVED_WEIGHT      EQU 1.0*UNIT_WEIGHT
COMPUTED_WEIGHT      EQU 0.12*UNIT_WEIGHT
PRELIMINARY_WEIGHT   DEFAULT 0.5*UNIT_WEIGHT
OBSERVED_WIND_WEIGHT EQU 1.0*W*UNIT_WEIGHT
FORECAST_WIND_WEIGHT EQU 0.5*W*UNIT_WEIGHT

MAX_ORDER   EQU 6
PIVOT_FLOOR EQU 1E-4
        LIB     LEAST_SQUARES

* A row of the fit: what each of a0 to a5 is multiplied by, and the value that their sum should have.
TERM_1  EQU     ROW
TERM_X  EQU     ROW+1
TERM_Y  EQU     ROW+2
TERM_XY EQU     ROW+3
TERM_XX EQU     ROW+4
TERM_YY EQU     ROW+5
GIVEN   EQU     ROW+6
A0      EQU     SOLUTION

SPAN    EQU     2                       the most columns or rows from a point to another in its octagon

DATUM_X BSS     1                       the place of a datum, from the point
DATUM_Y BSS     1
SLOPE_X BSS     1                       m to a mesh length
SLOPE_Y BSS     1
FACTOR  BSS     1                       WIND_FACTOR at the datum
LEVEL   BSS     1                       the preliminary height of the point
PRESENT_WEIGHT DEC PRELIMINARY_WEIGHT   a word, because the nongeostrophic analysis changes it

* Returns the height at the point, or MISSING if the data do not determine it.
FIT_QUADRATIC ENTRY
        LOAD    POINT
        XTAKE   X1
        LOAD_PRELIMINARY
        STORE   LEVEL
        LOAD    =MAX_ORDER
        CALL    BEGIN_FIT
        CALL    ADD_REPORTS
        LOAD    SCAN                    the first scan fits reports alone
        ISUB    =1
        JEQ     .SOLVE
        CALL    ADD_GRID_POINTS
.SOLVE  CALL    SOLVE
        JNE     .SINGULAR
        LOAD    A0
        FADD    LEVEL
        RETURN
.SINGULAR LOAD  =MISSING
        RETURN

* The height and the wind of each report that SEARCH has listed.
ADD_REPORTS ENTRY
        LOAD    =-1                     the loop starts at its test, since the list may be empty
        STORE   .N
        JUMP    .NEXT
.REPORT LOAD    .N
        XTAKE   X1
        LOAD    NEARBY(X1)
        XTAKE   X1
        XSAVE   X1,.WHICH
        LOAD    REPORT_X(X1)
        STORE   PLACE_X
        FSUB    POINT_X
        STORE   DATUM_X
        LOAD    REPORT_Y(X1)
        STORE   PLACE_Y
        FSUB    POINT_Y
        STORE   DATUM_Y
        FETCH_REPORT X1
        LOAD    HEIGHT(BY_X1)
        FCOMPARE =MISSING
        JEQ     .WIND
        LOAD    HEIGHT(BY_X1)
        CALL    HEIGHT_ROW
        LOAD    =OBSERVED_WEIGHT
        CALL    ADD_ROW
.WIND   XRESTORE X1,.WHICH
        LOAD    WIND_U(BY_X1)
        FCOMPARE =MISSING
        JEQ     .NEXT
.SLOPES CALL    WIND_FACTOR             geostrophic: v is FACTOR times the slope in x, and -u that in y
        STORE   FACTOR
        LOAD    WIND_V(BY_X1)
        FDIV    FACTOR
        STORE   SLOPE_X
        LOADNEG WIND_U(BY_X1)
        FDIV    FACTOR
        STORE   SLOPE_Y
        LOAD    =OBSERVED_WIND_WEIGHT
        CALL    ADD_WIND
.NEXT   STEP    .N,REPORTS_FOUND,.REPORT
.DONE   RETURN
.N      BSS     1
.WHICH  BSS     1

* The second and third scans count the grid's own points in the octagon as data.
* Of the square of points round this one, the octagon holds those with abs x + abs y not above DIAGONAL.
ADD_GRID_POINTS ENTRY
        FETCH_FORECAST
        LOAD    =-SPAN
        STORE   .DJ
.ROW    LOAD    =-SPAN
        STORE   .DI
.POINT  LOAD    .DI
        FLOAT
        STORE   DATUM_X
        ABSVAL
        STORE   .DISTANCE
        LOAD    .DJ
        FLOAT
        STORE   DATUM_Y
        ABSVAL
        FADD    .DISTANCE
        FCOMPARE DIAGONAL
        JGT     .NEXT
.INSIDE LOAD    POINT_I
        IADD    .DI
        STORE   NEIGHBOUR_I
        LOAD    POINT_J
        IADD    .DJ
        STORE   NEIGHBOUR_J
        LOCATE  NEIGHBOUR_I,NEIGHBOUR_J,.NEXT
        STORE   NEIGHBOUR
        XTAKE   X1
        LOAD_PRELIMINARY
        CALL    HEIGHT_ROW
        LOAD    PRESENT_WEIGHT
        CALL    ADD_ROW
        LOAD    NEIGHBOUR
        XTAKE   X1
        TEST_COMPUTED
        JEQ     .WIND
.COMPUTED LOAD_COMPUTED
        CALL    HEIGHT_ROW
        LOAD    =COMPUTED_WEIGHT
        CALL    ADD_ROW
.WIND   LOAD    SCAN
        ISUB    =LAST_SCAN
        JNE     .NEXT
        CALL    ADD_FORECAST_WIND
.NEXT   STEP    .DI,=SPAN+1,.POINT
.ROWS   STEP    .DJ,=SPAN+1,.ROW
.DONE   RETURN
.DI     BSS     1
.DJ     BSS     1
.DISTANCE BSS   1

NEIGHBOUR_I BSS 1
NEIGHBOUR_J BSS 1
NEIGHBOUR   BSS 1

* The forecast's slope at X1 along one axis: centred, or one-sided at an edge.
FORECAST_SLOPE MACRO AT,LAST,STRIDE
        LOAD    AT
        JEQ     %FIRST
        ISUB    =LAST
        JEQ     %LAST
        LOAD    NEAR_FORECAST+STRIDE(X1)
        FSUB    NEAR_FORECAST-STRIDE(X1)
        FMUL    =0.5
        JUMP    %DONE
%FIRST  LOAD    NEAR_FORECAST+STRIDE(X1)
        FSUB    NEAR_FORECAST(X1)
        JUMP    %DONE
%LAST   LOAD    NEAR_FORECAST(X1)
        FSUB    NEAR_FORECAST-STRIDE(X1)
%DONE:
        ENDM

* The forecast wind is taken as the geostrophic wind of the forecast heights.
ADD_FORECAST_WIND ENTRY
        LOCATE_FORECAST
        FORECAST_SLOPE NEIGHBOUR_I,COLUMNS-1,1
        STORE   SLOPE_X
        FORECAST_SLOPE NEIGHBOUR_J,ROWS-1,NEAR_COLUMNS
        STORE   SLOPE_Y
        LOAD    POINT_X
        FADD    DATUM_X
        STORE   PLACE_X
        LOAD    POINT_Y
        FADD    DATUM_Y
        STORE   PLACE_Y
        CALL    WIND_FACTOR
        STORE   FACTOR
        LOAD    =FORECAST_WIND_WEIGHT
        CALL    ADD_WIND
        RETURN

* ROW for the height in the accumulator: 1, x, y, x y, x x, y y.
HEIGHT_ROW ENTRY
        FSUB    LEVEL
        STORE   GIVEN
        LOAD    =1.0
        STORE   TERM_1
        LOAD    DATUM_X
        STORE   TERM_X
        LOAD    DATUM_Y
        STORE   TERM_Y
        PRODUCT DATUM_X,DATUM_Y
        STORE   TERM_XY
        PRODUCT DATUM_X,DATUM_X
        STORE   TERM_XX
        PRODUCT DATUM_Y,DATUM_Y
        STORE   TERM_YY
        RETURN

* Two rows for a wind, whose weight is in the accumulator: the derivatives of equation 3 in x and in y.
*
*       SLOPE_X = a1 + a3 y + a4 2x             SLOPE_Y = a2 + a3 x + a5 2y
*
* They fit slopes, so FACTOR squared turns their errors back into errors of wind.
ADD_WIND ENTRY
        FMUL    FACTOR
        FMUL    FACTOR
        STORE   .WEIGHT
        CLEAR   TERM_1
        CLEAR   TERM_Y
        CLEAR   TERM_YY
        LOAD    =1.0
        STORE   TERM_X
        LOAD    DATUM_Y
        STORE   TERM_XY
        LOAD    DATUM_X
        FADD    DATUM_X
        STORE   TERM_XX
        LOAD    SLOPE_X
        STORE   GIVEN
        LOAD    .WEIGHT
        CALL    ADD_ROW
        CLEAR   TERM_X
        CLEAR   TERM_XX
        LOAD    =1.0
        STORE   TERM_Y
        LOAD    DATUM_X
        STORE   TERM_XY
        LOAD    DATUM_Y
        FADD    DATUM_Y
        STORE   TERM_YY
        LOAD    SLOPE_Y
        STORE   GIVEN
        LOAD    .WEIGHT
        CALL    ADD_ROW
        RETURN
.WEIGHT BSS     1
