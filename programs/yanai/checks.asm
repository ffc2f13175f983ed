* The data checking system of section 2.2. Every iteration judges every report afresh.

        LIB     BILINEAR

* The verdicts. A report with a negative one is nobody's neighbour.
ACCEPTED          EQU 0
UNLIKE_NEIGHBOURS EQU 1
UNLIKE_FIELD      EQU -1
NOT_REPORTED      EQU -2

* Reports come in tenths, so a difference can equal its limit. This keeps rounding from deciding such a case.
TIE_MARGIN EQU  0.001

FEWEST_NEIGHBOURS EQU 2

* Equation 1: the value at report X2 of the field whose address is in the AC.
INTERPOLATE ENTRY
        STORE   .FIELD
        PRODUCT REPORT_X(X2),=1.0/MESH
        STORE   AT_X
        PRODUCT REPORT_Y(X2),=1.0/MESH
        STORE   AT_Y
        LOAD    .FIELD
        CALL    BILINEAR
        RETURN
.FIELD  BSS     1

* Equation 2, and the first check: the error must not be too large.
CHECK_AGAINST_FIELD ENTRY
        EACH_REPORT X2
.REPORT LOAD    =NOT_REPORTED
        STORE   VERDICT(X2)
        IF_MISSING OBSERVED(X2),.NEXT
.VALUE  CLEAR   VERDICT(X2)
        LOAD    =ANALYSIS
        CALL    INTERPOLATE
        NEGATE
        FADD    OBSERVED(X2)
        STORE   MISFIT(X2)
        ABSVAL
        FCOMPARE PERMITTED
        JLE     .NEXT
.REJECT LOAD    =UNLIKE_FIELD
        STORE   VERDICT(X2)
.NEXT   DOWN    X2,.REPORT
.DONE   RETURN

* The second check: a report with two neighbours or more within gamma-m must not be too far from their mean.
CHECK_AGAINST_NEIGHBOURS ENTRY
        EACH_REPORT X2
.REPORT LOAD    VERDICT(X2)
        JNE     .ON
.JUDGE  STAND_AT REPORT_X(X2),REPORT_Y(X2)
        CLEAR   .SUM
        EACH_REPORT X1
.OTHER  LOAD    VERDICT(X1)
        JMINUS  .NEXT
.MEASURE IF_BEYOND REPORT_X(X1),REPORT_Y(X1),.NEXT
.WITHIN LOAD    OBSERVED(X1)
        FSUB    OBSERVED(X2)
        ADD_TO  .SUM
        INCREASE FOUND
.NEXT   DOWN    X1,.OTHER
.MEAN   LOAD    FOUND                   it has found itself too
        ISUB    =1
        FLOAT
        STORE   .NEIGHBOURS
        FCOMPARE =1.0*FEWEST_NEIGHBOURS
        JLT     .ON
        LOAD    .SUM
        FDIV    .NEIGHBOURS
        ABSVAL
        FCOMPARE PERMITTED
        JLE     .ON
.REJECT LOAD    =UNLIKE_NEIGHBOURS
        STORE   VERDICT(X2)
.ON     DOWN    X2,.REPORT
.DONE   RETURN
.SUM    BSS     1
.NEIGHBOURS BSS 1

STRIKE_OUT ENTRY
        EACH_REPORT X1
.REPORT LOAD    VERDICT(X1)
        JEQ     .NEXT
.STRIKE LOAD    =MISSING
        STORE   OBSERVED(X1)
.NEXT   DOWN    X1,.REPORT
.DONE   RETURN

OBSERVED BSS    REPORTS                 O, or MISSING
MISFIT  BSS     REPORTS                 E
VERDICT BSS     REPORTS
PERMITTED BSS   1                       the maximum permissible difference
