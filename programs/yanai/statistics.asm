* Tables 5 and 8: the correlation and the r.m.s. difference between a field and the reports that were accepted.
*
*       SCORE   "NAME",VALUES,REPORTED[,SCALE]
*
* prints a line, with the difference times SCALE, and writes the two numbers. One that is not defined is MISSING.

        LIB     SQRT

LEAST_VARIANCE EQU 1E-4                 values that vary less have no correlation
INTERPOLATED EQU MISFIT                 I takes the room of E

SCORE   MACRO   NAME,VALUES,REPORTED,SCALE=1.0
        PHASE   "Statistics"
        SAY     NAME
        COPY    REPORTED,OBSERVED,REPORTS
        LOAD    =VALUES
        CALL    COMPARE
        LOAD    =SCALE
        CALL    PRINT_SCORE
        ENDM

* Compare OBSERVED with the field whose address is in the AC: first the means, then the moments about them.
COMPARE ENTRY
        STORE   .FIELD
        LOAD    =MISSING
        STORE   CORRELATION
        STORE   RMS
        CLEAR   .MEAN_O
        CLEAR   .MEAN_I
        CLEAR   .OO
        CLEAR   .II
        CLEAR   .OI
        CLEAR   .EE
.BEGIN  CLEAR   FOUND
        EACH_REPORT X2
.REPORT IF_MISSING OBSERVED(X2),.NEXT
.VALUE  LOAD    .FIELD
        CALL    INTERPOLATE
        STORE   INTERPOLATED(X2)
        ADD_TO  .MEAN_I
        LOAD    OBSERVED(X2)
        ADD_TO  .MEAN_O
        INCREASE FOUND
.NEXT   DOWN    X2,.REPORT
.MEANS  LOAD    FOUND
        JEQ     .DONE
        FLOAT
        STORE   .N
        LOAD    .MEAN_O
        FDIV    .N
        STORE   .MEAN_O
        LOAD    .MEAN_I
        FDIV    .N
        STORE   .MEAN_I
        EACH_REPORT X2
.AGAIN  IF_MISSING OBSERVED(X2),.ON
.MOMENTS LOAD   OBSERVED(X2)
        FSUB    .MEAN_O
        STORE   .O
        FMUL    .O
        ADD_TO  .OO
        LOAD    INTERPOLATED(X2)
        FSUB    .MEAN_I
        STORE   .I
        FMUL    .I
        ADD_TO  .II
        PRODUCT .O,.I
        ADD_TO  .OI
        LOAD    OBSERVED(X2)
        FSUB    INTERPOLATED(X2)
        STORE   .E
        FMUL    .E
        ADD_TO  .EE
.ON     DOWN    X2,.AGAIN
.ROOTS  LOAD    .EE
        FDIV    .N
        CALL    SQRT
        STORE   RMS
        PRODUCT .N,=LEAST_VARIANCE
        STORE   .LEAST
        FCOMPARE .OO
        JGE     .DONE
        LOAD    .LEAST
        FCOMPARE .II
        JGE     .DONE
        PRODUCT .OO,.II
        CALL    SQRT
        STORE   .SPREAD
        LOAD    .OI
        FDIV    .SPREAD
        STORE   CORRELATION
.DONE   RETURN
.MEAN_O BSS     1
.MEAN_I BSS     1
.OO     BSS     1
.II     BSS     1
.OI     BSS     1
.EE     BSS     1
.FIELD  BSS     1
.N      BSS     1
.O      BSS     1
.I      BSS     1
.E      BSS     1
.LEAST  BSS     1
.SPREAD BSS     1

PRINT_SCORE ENTRY
        STORE   .SCALE
        TAB     26
        LOAD    FOUND
        SAYINT  5
        SAY     " REPORTS"
        IF_MISSING RMS,.PRINT
        SAY     "   R.M.S."
        PRODUCT RMS,.SCALE
        SAYREAL 7,2
        IF_MISSING CORRELATION,.PRINT
        SAY     "   CORRELATION"
        LOAD    CORRELATION
        SAYREAL 7,3
.PRINT  PRINT
        WRITE   SCORES,=SCORES_WORDS
        RETURN
.SCALE  BSS     1

SCORES  EQU     CORRELATION             one record:
CORRELATION BSS 1
RMS     BSS     1
SCORES_WORDS EQU *-SCORES
