* From the input tape to the drums, through whatever room is still empty. The forecast is left in core as well.

READ_TAPE ENTRY
        REWIND  1
        READ    PRELIMINARY,=POINTS
        IF      FROM_THICKNESS
        ADD_THICKNESS PRELIMINARY,FORECAST
        ENDIF
        DRUM_WRITE PRELIMINARY,POINTS,FORECAST_DRUM,=FORECAST_ON_DRUM
        READ    REPORT_X,=REPORTS
        READ    REPORT_Y,=REPORTS
        DRUM_WRITE REPORT_X,2*REPORTS,FIELD_DRUM,=PLACES_ON_DRUM
        LOAD    =0
        SUMOF   REPORT_X,2*REPORTS
        STORE   .SUM

        READ    .HEIGHTS,=REPORTS
        READ    .US,=REPORTS
        READ    .VS,=REPORTS
        WDR     VALUES_DRUM
        LDA     =0
        XSET    X1,0
.REPORT CPY     .HEIGHTS(X1)
        CPY     .US(X1)
        CPY     .VS(X1)
        NEXT    X1,REPORTS,.REPORT
        LOAD    .SUM
        SUMOF   .HEIGHTS,3*REPORTS

        DRUM_READ FORECAST,POINTS,FORECAST_DRUM,=FORECAST_ON_DRUM
        SUMOF   FORECAST,POINTS
        RETURN
.SUM    BSS     1
.HEIGHTS EQU    REPORT_X
.US     EQU     REPORT_Y
.VS     EQU     NEARBY
