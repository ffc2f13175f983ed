* The forecast stays on its drum during the scans. For each fit of the third, read the 7 by 7 points around POINT.
* At an edge the window takes in words that are off the grid, and nothing uses them.

NEAR_FORECAST BUFFER NEAR_COLUMNS*NEAR_COLUMNS

FETCH_WINDOW ENTRY
        LOAD    SCAN
        ISUB    =LAST_SCAN
        JNE     .DONE
        LOAD    POINT
        IADD    =FORECAST_ON_DRUM-WINDOW_REACH*(COLUMNS+1)      the window's lower left point
        XSET    X1,0
.ROW    STORE   .WHERE
        RDR     FORECAST_DRUM
        LDA     .WHERE
        XSET    X2,NEAR_COLUMNS-1
.WORD   CPY     NEAR_FORECAST(X1)
        XADD    X1,1
        DOWN    X2,.WORD
.ROWS   IADD    =COLUMNS
        TXH     .ROW,X1,-NEAR_COLUMNS*NEAR_COLUMNS      until it is full; unlike STEP, this keeps the accumulator
.DONE   RETURN
.WHERE  BSS     1
