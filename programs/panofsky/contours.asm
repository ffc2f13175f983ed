* Section 5: a cubic for the height, with the help of the winds; and its gradient and Laplacian.

DIRECTION_WEIGHT EQU 1E-9               a, per second squared

HEIGHT_CUBIC BSS CUBIC_TERMS
SLOPES_X     BSS SITES                  times 1E-5, as in Table 2
SLOPES_Y     BSS SITES
LAPLACIANS   BSS SITES                  times 1E-13 per cm

* Fit a polynomial to the equations that the routine makes of each report. Leaves 0, or 1 if they are singular.
FIT     MACRO   DEGREE,ROUTINE,COEFFICIENTS
        LOAD    =DEGREE
        CALL    USE_DEGREE
        CALL    BEGIN_POLYNOMIAL
        EACH_REPORT ROUTINE
        LOAD    =COEFFICIENTS
        CALL    FINISH_POLYNOMIAL
        ENDM

* The height at the place, or one of its derivatives.
CUBIC   MACRO   BY_X=0,BY_Y=0
        TERMS   BY_X,BY_Y
        LOAD    =HEIGHT_CUBIC
        CALL    VALUE_OF
        ENDM

* b sum (h - h0)^2 + sum (u0 - ugs)^2 + sum (v0 - vgs)^2 = minimum
WITH_GEOSTROPHIC_WIND ENTRY
        LOAD    =HEIGHT_WEIGHT
        CALL    ADD_HEIGHT
        CALL    ADD_GEOSTROPHIC_WIND
        RETURN

* a sum (h - h0)^2 + sum (v0 . grad h)^2 = minimum, times MESH squared, since our slopes are to a mesh length.
WITH_WIND_DIRECTION ENTRY
        LOAD    =DIRECTION_WEIGHT*MESH*MESH
        CALL    ADD_HEIGHT
        IF_MISSING WIND_U,.DONE
.WIND   TERMS   1,0
        XSET    X1,0
.ALONG_X PRODUCT WIND_U,ROW(X1)
        STORE   .U_TERMS(X1)
        NEXT    X1,CUBIC_TERMS,.ALONG_X
.TURN   TERMS   0,1
        XSET    X1,0
.ALONG_Y PRODUCT WIND_V,ROW(X1)
        FADD    .U_TERMS(X1)
        STORE   ROW(X1)
        NEXT    X1,CUBIC_TERMS,.ALONG_Y
.ADD    LOAD    =1.0
        STORE   WEIGHT
        LOAD    =0
        CALL    OBSERVE
.DONE   RETURN
.U_TERMS BSS    CUBIC_TERMS

* Contours are 50 feet apart, as in Figure 9.
SHOW_HEIGHTS ENTRY
        SHOW    HEIGHT_AT_POINT,=10000*FOOT,=50*FOOT,2
        RETURN

HEIGHT_AT_POINT ENTRY
        CUBIC
        RETURN

* Table 2, for each report and then for the table's own places.
SHOW_DERIVATIVES ENTRY
        SAY     "SITE   DH/DX   DH/DY, 1E-5   LAPLACIAN, 1E-13/CM"
        PRINT
        EACH_REPORT DERIVATIVES_AT_SITE
        PRINT
        WRITE   SLOPES_X,=SITES
        WRITE   SLOPES_Y,=SITES
        WRITE   LAPLACIANS,=SITES
        RETURN

* The accumulator times SCALE goes into this site's entry of a table, and into the print line.
ENTER   MACRO   TABLE,SCALE,WIDTH
        FMUL    =SCALE
        STORE   .VALUE
        LOAD    REPORT
        XTAKE   X1
        LOAD    .VALUE
        STORE   TABLE(X1)
        SAYREAL WIDTH,1
        ENDM

DERIVATIVES_AT_SITE ENTRY
        LOAD    REPORT
        IADD    =1
        SAYINT  4
        CUBIC   1,0
        ENTER   SLOPES_X,1E5/MESH,8
        CUBIC   0,1
        ENTER   SLOPES_Y,1E5/MESH,8
        CUBIC   2,0
        STORE   .VALUE
        CUBIC   0,2
        FADD    .VALUE
        ENTER   LAPLACIANS,1E11/(MESH*MESH),18
        PRINT
        RETURN
.VALUE  BSS     1
