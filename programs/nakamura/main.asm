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

* Our own choices. x and y are measured from the middle of each area's reports, unless one of these two is 1.
CORNER        DEFAULT 0                 from the area's lower left corner
AREA_CENTRE   DEFAULT 0                 from the area's centre
REACH         DEFAULT 1.0               mesh lengths that the map may extend beyond the reports
PASSES        DEFAULT 1                 of the fit; those after the first correct its rounding
REPORTS       DEFAULT 124

MAP_COLUMNS EQU 13
MAP_ROWS    EQU 11
MESH        EQU 381000.0                m, at 60N
MAX_DEGREE  EQU DEGREE
EITHER_SIGN EQU 1
MAP_TRIMMED EQU 1
        LIB     POLYNOMIAL
        LIB     HEIGHT_FIT
        INCLUDE "areas.asm"
        INCLUDE "fit.asm"
        INCLUDE "heights.asm"
        IF      PASSES>1
        INCLUDE "correction.asm"
        ENDIF

        PHASE   "Reading"
NAKAMURA CALL   READ_REPORTS
        CALL    SUBTRACT_MEAN
        LOAD    =DEGREE
        CALL    USE_DEGREE

        PHASE   "Fitting"
.AREA   CALL    PLACE_AREA
        CALL    CHOOSE_REPORTS
        CALL    PLACE_ORIGIN
        CALL    BEGIN_POLYNOMIAL
        EACH_REPORT ADD_REPORT
        LOAD    =COEFFICIENTS
        CALL    SOLVE_AREA
        IF      PASSES>1
        CALL    CORRECT_COEFFICIENTS
        ENDIF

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
        CALL    BLANK_UNSUPPORTED
        WRITE   ANALYSIS,=GRID_POINTS
        HALT

        END     NAKAMURA
