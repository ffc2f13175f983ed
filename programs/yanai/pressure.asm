* Section 2.3: modify the pressure by the wind, with Guldberg and Mohn's balance. One pass, from PRESSURE to MODIFIED.

FRICTION EQU    20.0E-6                 k, per second
ALPHA   EQU     1.2
DENSITY EQU     1.2                     kg in a cubic metre
* Half alpha rho a, times one mesh length in radians, for pressures in millibars.
HALF_STEP EQU   ALPHA/2*DENSITY*EARTH_RADIUS*MESH*PI/180/100

PRESSURE FIELD  POINTS
MODIFIED FIELD  POINTS
PRESSURE_DATA FIELD POINTS              L: the reports that the last iteration used at each point
GEOMETRY EQU    CORIOLIS                one record:
CORIOLIS FIELD  POINTS                  f
COSINE  FIELD   POINTS                  of the latitude
GEOMETRY_WORDS EQU *-GEOMETRY

* Take in the neighbour that is so many mesh lengths to the east and north of point X2.
NEIGHBOUR MACRO EASTWARD,NORTHWARD
        LOAD    =HALF_STEP*EASTWARD
        STORE   STEP_EAST
        LOAD    =HALF_STEP*NORTHWARD
        STORE   STEP_NORTH
        XGET    X2
        IADD    =EASTWARD+COLUMNS*NORTHWARD
        XTAKE   X1
        CALL    NEIGHBOUR_CORRECTION
        ENDM

* Equation 9. A point on the boundary uses the neighbours that it has.
MODIFY_PRESSURE ENTRY
        EACH_POINT X2
.POINT  CLEAR   SUM_R
        CLEAR   SUM_RC
        LOAD    GRID_X(X2)
        JEQ     .EAST
        NEIGHBOUR -1,0
.EAST   LOAD    GRID_X(X2)
        FCOMPARE GRID_X+NORTH_EAST_CORNER
        JEQ     .SOUTH
        NEIGHBOUR 1,0
.SOUTH  LOAD    GRID_Y(X2)
        JEQ     .NORTH
        NEIGHBOUR 0,-1
.NORTH  LOAD    GRID_Y(X2)
        FCOMPARE GRID_Y+NORTH_EAST_CORNER
        JEQ     .APPLY
        NEIGHBOUR 0,1
.APPLY  LOAD    SUM_RC
        FDIV    SUM_R
        FADD    PRESSURE(X2)
        STORE   MODIFIED(X2)
        DOWN    X2,.POINT
.DONE   RETURN

* Equation 8: the correction C at point X2 from its neighbour X1, added to the sums with its weight R.
* With U and V the sums of the two points' winds,
*
*       C = p(X1) - p(X2) + STEP_EAST cos(latitude) (k U - f V) + STEP_NORTH (f U + k V)
*       R = (L(X1) + 1) / (L(X2) + 1)
NEIGHBOUR_CORRECTION ENTRY
        LOAD    CORIOLIS(X1)
        FADD    CORIOLIS(X2)
        FMUL    =0.5
        STORE   .F
        LOAD    WIND_U(X1)
        FADD    WIND_U(X2)
        STORE   .U
        LOAD    WIND_V(X1)
        FADD    WIND_V(X2)
        STORE   .V
        LOAD    PRESSURE(X1)
        FSUB    PRESSURE(X2)
        STORE   .C
        PRODUCT .F,.V
        STORE   .TERM
        PRODUCT .U,=FRICTION
        FSUB    .TERM
        FMUL    COSINE(X2)
        FMUL    STEP_EAST
        ADD_TO  .C
        PRODUCT .F,.U
        STORE   .TERM
        PRODUCT .V,=FRICTION
        FADD    .TERM
        FMUL    STEP_NORTH
        ADD_TO  .C
        LOAD    PRESSURE_DATA(X2)
        IADD    =1
        FLOAT
        STORE   .R
        LOAD    PRESSURE_DATA(X1)
        IADD    =1
        FLOAT
        FDIV    .R
        STORE   .R
        ADD_TO  SUM_R
        PRODUCT .R,.C
        ADD_TO  SUM_RC
        RETURN
.F      BSS     1
.U      BSS     1
.V      BSS     1
.C      BSS     1
.R      BSS     1
.TERM   BSS     1

STEP_EAST BSS   1
STEP_NORTH BSS  1
SUM_R   BSS     1
SUM_RC  BSS     1
