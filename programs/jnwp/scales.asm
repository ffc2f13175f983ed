* The scalings of the fixed-point analysis. docs/jnwp-fixed-point.md explains them.
*
* A variable that is Bn has n of its 35 bits before the binary point, and 1Bn is the word that stands for 1.

        FIXED   11
NUMBER  EQU     1B11                    below 2,048, which just holds the squared distances of WIND_FACTOR
METRES  EQU     1B17                    below 131,072, for the sum of four heights up to 10 mb
WEIGHTS EQU     1B13                    below 8,192, for the sums of weight x term x term
WEIGHTED_METRES EQU WEIGHTS*METRES/NUMBER       B19, for the sums of weight x term x height

* A constant with a decimal point is a NUMBER. These factors give it one of the other scalings.
METRE       EQU 1.0*METRES/NUMBER
UNIT_WEIGHT EQU 1.0*WEIGHTS/NUMBER

SAYREAL_SCALE EQU NUMBER/METRES         only heights are printed
        LIB     FIXED_POINT

* The scaling that each variable thereby has. Counts and indexes are integers.

* Fields and reports
FORECAST.ONE    EQU METRES
PRELIMINARY.ONE EQU METRES
ANALYSIS.ONE    EQU METRES
REPORT_X.ONE    EQU NUMBER
REPORT_Y.ONE    EQU NUMBER
HEIGHT.ONE      EQU METRES
WIND_U.ONE      EQU METRES              m/s: over WIND_FACTOR they are slopes in metres
WIND_V.ONE      EQU METRES

* The geostrophic relation
PLACE_X.ONE             EQU NUMBER
PLACE_Y.ONE             EQU NUMBER
ONE_PLUS_SINE.ONE       EQU NUMBER
WIND_FACTOR.ACROSS.ONE  EQU NUMBER
WIND_FACTOR.DOWN.ONE    EQU NUMBER
WIND_FACTOR.SQUARE.ONE  EQU NUMBER      at most 1,735, at the grid's farthest corner

* The preliminary analysis
AT_X.ONE                    EQU NUMBER
AT_Y.ONE                    EQU NUMBER
BILINEAR.LESS_X.ONE         EQU NUMBER
BILINEAR.LESS_Y.ONE         EQU NUMBER
BILINEAR.LOWER.ONE          EQU METRES
ERROR_AT_REPORT.ONE         EQU METRES
SPREAD_ERROR.OFFSET.ONE     EQU NUMBER
SPREAD_ERROR.DY_SQUARED.ONE EQU NUMBER
SPREAD_ERROR.D_SQUARED.ONE  EQU NUMBER

* The scans
RADII.ONE               EQU NUMBER
RADIUS.ONE              EQU NUMBER
DIAGONAL.ONE            EQU NUMBER
POINT_X.ONE             EQU NUMBER
POINT_Y.ONE             EQU NUMBER
SCAN_GRID.VALUE.ONE     EQU METRES
SEARCH.DX.ONE           EQU NUMBER
SEARCH.DY.ONE           EQU NUMBER
ANY_REPORT_NEAR.DX.ONE  EQU NUMBER
ANY_REPORT_NEAR.DY.ONE  EQU NUMBER

* The fit
DATUM_X.ONE         EQU NUMBER
DATUM_Y.ONE         EQU NUMBER
SLOPE_X.ONE         EQU METRES
SLOPE_Y.ONE         EQU METRES
FACTOR.ONE          EQU NUMBER
LEVEL.ONE           EQU METRES
PRESENT_WEIGHT.ONE  EQU WEIGHTS
ADD_GRID_POINTS.DISTANCE.ONE EQU NUMBER
ADD_WIND.WEIGHT.ONE EQU WEIGHTS

* The normal equations
ROW.ONE               EQU NUMBER
ROW.RIGHT_SIDE_ONE    EQU METRES
ADD_ROW.WEIGHT.ONE    EQU WEIGHTS
ADD_ROW.FACTOR.ONE    EQU WEIGHTS
NORMAL.ONE            EQU WEIGHTS
NORMAL.RIGHT_SIDE_ONE EQU WEIGHTED_METRES
SOLVE.DIVISOR.ONE     EQU WEIGHTS
SOLVE.FACTOR.ONE      EQU NUMBER
SOLVE.SUM.ONE         EQU WEIGHTED_METRES
SOLUTION.ONE          EQU METRES        before that, the pivots' floors, as WEIGHTS

* Smoothing and the ellipticity criterion
STRIP_ROOM.ONE        EQU METRES
SHUMAN.CHANGE.ONE     EQU METRES
FIND_ALLOWANCES.K.ONE EQU NUMBER
SWEEP.HIGHEST.ONE     EQU METRES

* The map
PRINT_MAP.BASE.ONE     EQU METRES
PRINT_MAP.INTERVAL.ONE EQU METRES
MAP_BANDS.ONE          EQU NUMBER
MAP_LINE.T.ONE         EQU NUMBER
MAP_LINE.SLOPE.ONE     EQU NUMBER       along the line; down the columns it is METRES
MAP_LINE.CURVE.ONE     EQU NUMBER       likewise
