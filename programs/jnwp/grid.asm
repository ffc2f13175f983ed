* The grid, and what every part of the analysis needs to know of it.
* Positions are in mesh lengths from the lower left point. A field lies row by row from there.

        LIB     CONSTANTS

PACKED  DEFAULT 0                       1 in small/main.asm, which lays out core in its own way
METRE   DEFAULT 1.0                     unless scales.asm scales it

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
        LIB     COPY_FIELD

* A field's checksum.
FIELD_SUM MACRO VALUES
        LOAD    =0
        SUMOF   VALUES,POINTS
        ENDM

        IF      PACKED==0
        LIB     MAP
        INCLUDE "storage.asm"
        ENDIF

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
