* The ellipticity criterion, from SMOOTHED into ANALYSIS: geostrophic vorticity must be above -f/2.
*
* On the grid that is: the four neighbours less four times the point, plus g / (2 K K), must be above zero,
* where K is WIND_FACTOR. Each sweep lowers every inner point that has less than MARGIN to spare, until
* a whole sweep finds none that fails the criterion itself. The field ALLOWANCE holds g / (2 K K) less MARGIN.

MARGIN     EQU  0.1*METRE
MAX_SWEEPS EQU  5000

MAKE_ELLIPTIC ENTRY
        CALL    FIND_ALLOWANCES
.COPY   FETCH_SMOOTHED
.START  CLEAR   SWEEPS
.AGAIN  CALL    SWEEP
        STORE   .FAILED
        INCREASE SWEEPS
        ISUB    =MAX_SWEEPS
        JGT     .STUCK
        LOAD    .FAILED
        JNE     .AGAIN
.SUM    FIELD_SUM ANALYSIS
        RETURN
.STUCK  ABORT   "the ellipticity sweeps did not converge"
.FAILED BSS     1

FIND_ALLOWANCES ENTRY
        XSET    X1,0
        CLEAR   PLACE_Y
.ROW    CLEAR   PLACE_X
        XSET    X2,COLUMNS-1
.POINT  CALL    WIND_FACTOR
        STORE   .K
        LOAD    =METRE*GRAVITY/2
        FDIV    .K
        FDIV    .K
        FSUB    =MARGIN
        STORE   ALLOWANCE(X1)
        XADD    X1,1
        NATIVE                          these two count the loops, and in few bits 16 + 1 would be 16
        LOAD    PLACE_X
        FADD    =1.0
        STORE   PLACE_X
        DOWN    X2,.POINT
.ROWS   LOAD    PLACE_Y
        FADD    =1.0
        STORE   PLACE_Y
        FCOMPARE =1.0*ROWS
        JLT     .ROW
        ENDNATIVE
.DONE   RETURN
.K      BSS     1

* Each inner point becomes the lesser of itself and HIGHEST = (the four neighbours + ALLOWANCE) / 4.
* One that had to sink by MARGIN / 4 had nothing to spare, and so had failed. Returns 1 if any did, else 0.
SWEEP   ENTRY
        CLEAR   .FAILED
        XSET    X1,COLUMNS              the start of a row
.ROW    XSET    X2,COLUMNS-3            counts the inner points of the row down to 0
.POINT  XADD    X1,1
        LOAD    ANALYSIS-1(X1)
        FADD    ANALYSIS+1(X1)
        FADD    ANALYSIS-COLUMNS(X1)
        FADD    ANALYSIS+COLUMNS(X1)
        FADD    ALLOWANCE(X1)
        FMUL    =0.25
        STORE   .HIGHEST
        FCOMPARE ANALYSIS(X1)
        JPLUS   .NEXT                   the point is low enough
.LOWER  LOAD    .HIGHEST
        FSUB    ANALYSIS(X1)
        FCOMPARE =-MARGIN/4
        JGT     %STORE
        LOAD    =1
        STORE   .FAILED
%STORE  LOAD    .HIGHEST
        STORE   ANALYSIS(X1)
.NEXT   DOWN    X2,.POINT
.ROWS   XADD    X1,1                    over the row's last point
        NEXT    X1,POINTS-COLUMNS,.ROW
.DONE   LOAD    .FAILED
        RETURN
.FAILED BSS     1
.HIGHEST BSS    1

SWEEPS  BSS     1
