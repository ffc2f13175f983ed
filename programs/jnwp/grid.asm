* The grid, the fields and reports that lie on it, and what every part of the analysis needs to know of them.
* Positions are in mesh lengths from the lower left point. A field lies row by row from there.

        LIB     CONSTANTS

REPORTS DEFAULT 275
COLUMNS EQU     34
ROWS    EQU     30
POINTS  EQU     COLUMNS*ROWS
POLE_X  EQU     19.0
POLE_Y  EQU     20.0
MESH    EQU     381000.0                m, at 60N
ONE_PLUS_SIN_60 EQU 1.8660254038
EQUATOR EQU     EARTH_RADIUS*ONE_PLUS_SIN_60/MESH     its distance from the pole

MAP_COLUMNS EQU COLUMNS
MAP_ROWS    EQU ROWS
MAP_CHECKED EQU 1
        LIB     CHECKED
        LIB     MAP

* Three fields do for the whole analysis: later steps take over the room of earlier ones.
FORECAST    FIELD POINTS
PRELIMINARY FIELD POINTS
ANALYSIS    FIELD POINTS

REPORT_X BSS    REPORTS
REPORT_Y BSS    REPORTS
HEIGHT  BSS     REPORTS                 m, or MISSING
WIND_U  BSS     REPORTS                 m/s along the grid's axes, or MISSING
WIND_V  BSS     REPORTS

COPY_FIELD MACRO FROM,TO
        XSET    X1,0
%COPY   LOAD    FROM(X1)
        STORE   TO(X1)
        NEXT    X1,POINTS,%COPY
        ENDM

* A field's checksum.
FIELD_SUM MACRO VALUES
        LOAD    =0
        SUMOF   VALUES,POINTS
        ENDM

READ_TAPE ENTRY
        REWIND  1
        READ    FORECAST,=POINTS
        READ    REPORT_X,=REPORTS
        READ    REPORT_Y,=REPORTS
        READ    HEIGHT,=REPORTS
        READ    WIND_U,=REPORTS
        READ    WIND_V,=REPORTS
        FIELD_SUM FORECAST
        SUMOF   REPORT_X,5*REPORTS
        RETURN

* The geostrophic wind for a slope of 1 m in a mesh length, g m / (f d), at PLACE_X, PLACE_Y.
* With s the sine of the latitude, the map factor m is (1 + sin 60) / (1 + s). It keeps X1 and X2.
WIND_FACTOR ENTRY
        LOAD    PLACE_X
        FSUB    =POLE_X
        STORE   .ACROSS
        LOAD    PLACE_Y
        FSUB    =POLE_Y
        STORE   .DOWN
        PRODUCT .ACROSS,.ACROSS
        STORE   .SQUARE
        PRODUCT .DOWN,.DOWN
        FADD    .SQUARE
        FADD    =EQUATOR*EQUATOR
        STORE   .SQUARE
        LOAD    =2*EQUATOR*EQUATOR
        FDIV    .SQUARE
        STORE   ONE_PLUS_SINE
        FSUB    =1.0
        FMUL    ONE_PLUS_SINE
        STORE   .SQUARE
        LOAD    =GRAVITY*ONE_PLUS_SIN_60/(2*EARTH_SPIN*MESH)
        FDIV    .SQUARE
        RETURN
.ACROSS BSS     1
.DOWN   BSS     1
.SQUARE BSS     1

PLACE_X BSS     1
PLACE_Y BSS     1
ONE_PLUS_SINE BSS 1
