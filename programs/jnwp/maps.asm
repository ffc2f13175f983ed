* What the forecaster gets: two printed maps, and the final heights on cards.

PRINT_PRELIMINARY ENTRY
        SAY     "PRELIMINARY ANALYSIS, METRES. "
        MAP     PRELIMINARY,=4800*METRE,=60*METRE
        RETURN

PRINT_FINAL ENTRY
        SAY     "FINAL ANALYSIS, METRES. "
        MAP     ANALYSIS,=4800*METRE,=60*METRE
        PUNCH   ANALYSIS,=POINTS
        RETURN
