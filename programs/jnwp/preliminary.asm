* The preliminary analysis: take the large-scale error out of the forecast, by the reported heights.
* The error field is built in PRELIMINARY, and then gives way to the corrected heights.

        LIB     BILINEAR

REACH   EQU     4                       the memo's D, in mesh lengths

PRELIMINARY_ANALYSIS ENTRY
        XSET    X1,0
.CLEAR  CLEAR   PRELIMINARY(X1)
        NEXT    X1,POINTS,.CLEAR
.START  XSET    X2,0
.REPORT FETCH_REPORT X2
        LOAD    HEIGHT(BY_X2)
        FCOMPARE =MISSING
        JEQ     .NEXT
        CALL    REPORT_ERROR
        CALL    SPREAD_ERROR
.NEXT   NEXT    X2,REPORTS,.REPORT
.FINISH XSET    X1,0
.CORRECT LOAD   FORECAST(X1)
        FSUB    PRELIMINARY(X1)
        STORE   PRELIMINARY(X1)
        NEXT    X1,POINTS,.CORRECT
.SUM    FIELD_SUM PRELIMINARY
        RETURN

* The forecast at report X2 less its height: the memo's Eo.
REPORT_ERROR ENTRY
        FETCH_PLACE
        LOAD    =FORECAST
        CALL    BILINEAR
        FSUB    HEIGHT(BY_X2)
        STORE   ERROR_AT_REPORT
        RETURN

* Equation 2, E' = (d d E + (D D - d d) Eo) / (D D), at each point nearer than D to the report.
* Where E is still zero it is equation 1. It is worked as E' = Eo + (E - Eo) d d / (D D), which saves a product.
* The loops cover the square of points within D of the report's cell, as far as it lies on the grid.
SPREAD_ERROR ENTRY
        LOAD    CELL_I
        ISUB    =REACH-1
        CLAMP   0,COLUMNS
        STORE   .FIRST_I
        LOAD    CELL_I
        IADD    =REACH+1
        CLAMP   0,COLUMNS
        STORE   .END_I
        LOAD    CELL_J
        ISUB    =REACH-1
        CLAMP   0,ROWS
        STORE   .J
        LOAD    CELL_J
        IADD    =REACH+1
        CLAMP   0,ROWS
        STORE   .END_J
.ROW    LOAD    .J
        FLOAT
        FSUB    AT_Y
        STORE   .OFFSET
        PRODUCT .OFFSET,.OFFSET
        STORE   .DY_SQUARED
        LOAD    .J
        IMUL    =COLUMNS
        IADD    .FIRST_I
        XTAKE   X1
        LOAD    .FIRST_I
        STORE   .I
.POINT  LOAD    .I
        FLOAT
        FSUB    AT_X
        STORE   .OFFSET
        PRODUCT .OFFSET,.OFFSET
        FADD    .DY_SQUARED
        STORE   .D_SQUARED
        FCOMPARE =1.0*REACH*REACH
        JPLUS   .NEXT
.NEAR   LOAD    PRELIMINARY(X1)
        FSUB    ERROR_AT_REPORT
        FMUL    .D_SQUARED
        FMUL    =1.0/(REACH*REACH)
        FADD    ERROR_AT_REPORT
        STORE   PRELIMINARY(X1)
.NEXT   XADD    X1,1
        STEP    .I,.END_I,.POINT
.ROWS   STEP    .J,.END_J,.ROW
.DONE   RETURN
.I      BSS     1
.J      BSS     1
.FIRST_I BSS    1
.END_I  BSS     1
.END_J  BSS     1
.OFFSET BSS     1
.DY_SQUARED BSS 1
.D_SQUARED BSS  1

ERROR_AT_REPORT BSS 1
