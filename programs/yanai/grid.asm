* The grid, 0-52N and 112-48W at every 4 degrees, and the reports on it. A field lies row by row from the south-west.
* X and Y are plain degrees east and north of that corner. The reports' are multiples of 1/128, so that
* every machine works out the square of a distance exactly.

        LIB     CONSTANTS

REPORTS DEFAULT 560
COLUMNS EQU     17
ROWS    EQU     14
POINTS  EQU     COLUMNS*ROWS
MESH    EQU     4.0                     degrees
WEST_EDGE EQU   -112.0
NORTH_EAST_CORNER EQU POINTS-1

MAP_COLUMNS EQU COLUMNS
MAP_ROWS    EQU ROWS
        LIB     MAP

GRID_X  FIELD   POINTS
GRID_Y  FIELD   POINTS

HEADING EQU     COUNT                   one record:
COUNT   BSS     1                       the reports of this map time,
DAY     BSS     1                       its date as 19620823, or 0 if it is not known,
HOUR    BSS     1
SIMULATED BSS   1                       and 1 if any report is simulated
HEADING_WORDS EQU *-HEADING
LAST_REPORT BSS 1                       COUNT - 1, as an index

REPORT_X BSS    REPORTS
REPORT_Y BSS    REPORTS
TRUST   BSS     REPORTS                 a factor of the weight: 1, or less for an off-time report

* Begin a loop over the reports or over the grid. DOWN ends it.
EACH_REPORT MACRO X
        XRESTORE X,LAST_REPORT
        ENDM

EACH_POINT MACRO X
        XSET    X,POINTS-1
        ENDM

COPY    MACRO   FROM,TO,WORDS
        XSET    X1,WORDS-1
%COPY   LOAD    FROM(X1)
        STORE   TO(X1)
        DOWN    X1,%COPY
        ENDM

* SUM = SUM + AC
ADD_TO  MACRO   SUM
        FADD    SUM
        STORE   SUM
        ENDM

LAY_OUT_GRID ENTRY
        EACH_POINT X1
.POINT  XGET    X1
        IMOD    =COLUMNS
        FLOAT
        FMUL    =MESH
        STORE   GRID_X(X1)
        XGET    X1
        IDIV    =COLUMNS
        FLOAT
        FMUL    =MESH
        STORE   GRID_Y(X1)
        DOWN    X1,.POINT
.DONE   RETURN

* Read a map time's heading and its reports' places, and print the heading.
READ_NETWORK ENTRY
        READ    HEADING,=HEADING_WORDS
        READ    REPORT_X,COUNT
        READ    REPORT_Y,COUNT
        READ    TRUST,COUNT
        LOAD    COUNT
        ISUB    =1
        XTAKE   X1
        XSAVE   X1,LAST_REPORT
        LOAD    COUNT
        SAYINT  4
        SAY     " REPORTS"
        LOAD    DAY
        JEQ     .KIND
        SAY     " OF"
        LOAD    DAY
        SAYINT  9
        LOAD    HOUR
        SAYINT  3
        SAY     " GCT"
.KIND   LOAD    SIMULATED
        JEQ     .PRINT
        SAY     ", PARTLY SIMULATED"
.PRINT  PRINT
        RETURN
