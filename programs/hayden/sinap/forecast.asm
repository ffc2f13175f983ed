* The forecast of the heights in ANALYSIS: one forward step of an hour, and then centred steps.

EARLIER FIELD   POINTS                  the heights an hour before

FORECAST ENTRY
        COPY_FIELD ANALYSIS,EARLIER
        CLEAR   .HOUR
        LOAD    =1.0
        STORE   STEP_HOURS
.STEP   CALL    FIND_TENDENCY
        AT_INNER_POINTS STEP_ON
        LOAD    =2.0
        STORE   STEP_HOURS
        STEP    .HOUR,=HOURS,.STEP
        RETURN
.HOUR   BSS     1

STEP_ON ENTRY
        PRODUCT STEP_HOURS,TENDENCY(X1)
        FADD    EARLIER(X1)
        STORE   .LATER
        LOAD    ANALYSIS(X1)
        STORE   EARLIER(X1)
        LOAD    .LATER
        STORE   ANALYSIS(X1)
        RETURN
.LATER  BSS     1

STEP_HOURS BSS  1
