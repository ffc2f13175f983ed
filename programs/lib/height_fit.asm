* Reports of height and wind on a pressure surface, and the equations that they give for a polynomial of height.
* Before this file define REPORTS and MESH (in metres), and take in POLYNOMIAL. The routines use X1, X2 and X3.
*
*   READ_REPORTS            from tape 1, a record for each of the six tables below
*   EACH_REPORT ROUTINE     calls the routine with each report's number in REPORT, and its values in the words below
*   ADD_HEIGHT              the accumulator holds a weight; returns 1, or 0 if the report has no height
*   ADD_GEOSTROPHIC_WIND    with a weight of 1 in (m/s) squared; returns 1, or 0 if the report has no wind

PLACES  DEFAULT 0                       further entries that are places only, with nothing reported
SITES   EQU     REPORTS+PLACES

REPORT_X        BSS SITES
REPORT_Y        BSS SITES
REPORT_HEIGHT   BSS SITES
REPORT_U        BSS SITES
REPORT_V        BSS SITES
REPORT_M_OVER_F BSS SITES               the map factor over the Coriolis parameter, s

REPORT  BSS     1
HEIGHT  BSS     1                       m, or MISSING
WIND_U  BSS     1                       m/s along x, or MISSING
WIND_V  BSS     1
WIND_FACTOR BSS 1                       m g / f: the geostrophic wind for a slope of 1 m in a mesh length

EACH_REPORT MACRO ROUTINE
        CLEAR   REPORT
%REPORT CALL    FETCH_REPORT
        CALL    ROUTINE
        STEP    REPORT,=SITES,%REPORT
        ENDM

READ_REPORTS ENTRY
        READ    REPORT_X,=SITES
        READ    REPORT_Y,=SITES
        READ    REPORT_HEIGHT,=SITES
        READ    REPORT_U,=SITES
        READ    REPORT_V,=SITES
        READ    REPORT_M_OVER_F,=SITES
        RETURN

FETCH_REPORT ENTRY
        LOAD    REPORT
        XTAKE   X1
        LOAD    REPORT_X(X1)
        STORE   PLACE_X
        LOAD    REPORT_Y(X1)
        STORE   PLACE_Y
        LOAD    REPORT_HEIGHT(X1)
        STORE   HEIGHT
        LOAD    REPORT_U(X1)
        STORE   WIND_U
        LOAD    REPORT_V(X1)
        STORE   WIND_V
        PRODUCT REPORT_M_OVER_F(X1),=GRAVITY/MESH
        STORE   WIND_FACTOR
        RETURN

ADD_HEIGHT ENTRY
        STORE   WEIGHT
        IF_MISSING HEIGHT,.NONE
        TERMS
        LOAD    HEIGHT
        CALL    OBSERVE
        LOAD    =1
        RETURN
.NONE   LOAD    =0
        RETURN

* v = (m g / f) dh/dx and u = -(m g / f) dh/dy. The equations are of slopes, and their weight turns an error of
* slope back into one of wind.
ADD_GEOSTROPHIC_WIND ENTRY
        IF_MISSING WIND_U,.NONE
        PRODUCT WIND_FACTOR,WIND_FACTOR
        STORE   WEIGHT
        TERMS   1,0
        LOAD    WIND_V
        FDIV    WIND_FACTOR
        CALL    OBSERVE
        TERMS   0,1
        LOADNEG WIND_U
        FDIV    WIND_FACTOR
        CALL    OBSERVE
        LOAD    =1
        RETURN
.NONE   LOAD    =0
        RETURN
