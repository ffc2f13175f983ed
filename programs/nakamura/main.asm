* A polynomial for the 500-mb height over North America.
* I. Nakamura, "Studies on Objective Weather-map Analysis", University of the Ryukyus, 1968.
* This is a reconstruction from the paper; docs/nakamura.md lists what is assumed.
*
* Tape 1:  the reports, as HEIGHT_FIT reads them.
* Tape 2:  for each area, the use made of each report, the negative pivots and the heights; then the analysis.

        LIB     VOCABULARY

* Table 1's types differ in these. The defaults are type E.
DEGREE        DEFAULT 7
HEIGHT_WEIGHT DEFAULT 0.7               b, with heights in m and winds in m/s
RING          DEFAULT 1                 1 takes in data up to a mesh length outside each area
PARTS         DEFAULT 1                 2 halves the grid each way, as in Figure 2
CORNER        DEFAULT 0                 1 measures x and y from each area's lower left corner, not its centre
REPORTS       DEFAULT 124

MAP_COLUMNS EQU 13
MAP_ROWS    EQU 11
MESH        EQU 381000.0                m, at 60N
MAX_DEGREE  EQU DEGREE
EITHER_SIGN EQU 1
        LIB     POLYNOMIAL
        LIB     HEIGHT_FIT
        INCLUDE "areas.asm"
        INCLUDE "fit.asm"

        PHASE   "Reading"
NAKAMURA CALL   READ_REPORTS
        CALL    SUBTRACT_MEAN
        LOAD    =DEGREE
        CALL    USE_DEGREE

        PHASE   "Fitting"
.AREA   CALL    PLACE_AREA
        CALL    BEGIN_POLYNOMIAL
        EACH_REPORT ADD_REPORT
        CALL    FIND_COEFFICIENTS

        PHASE   "Heights at the grid points"
        EACH_POINT AREA_HEIGHTS,HEIGHT_IN_AREA

        PHASE   "Printing"
        CALL    PRINT_AREA

        PHASE   "Record for the cross-check"
        WRITE   USES,=REPORTS
        WRITE   NEGATIVE_PIVOTS,=1
        WRITE   AREA_HEIGHTS,=GRID_POINTS
        STEP    AREA,=PARTS*PARTS,.AREA

        PHASE   "Heights at the grid points"
        CALL    TAKE_MEANS

        PHASE   "Printing"
        SAY     "HEIGHT, METRES. "
        MAP     ANALYSIS,=4800.0,=60.0

        PHASE   "Record for the cross-check"
        WRITE   ANALYSIS,=GRID_POINTS
        HALT

        END     NAKAMURA
