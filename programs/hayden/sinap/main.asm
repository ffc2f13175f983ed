* SINAP: a 12-hour forecast, its reanalysis by way of the height tendency, and the analysis that follows.
* C. M. Hayden, 1968, section 2. This is a reconstruction; docs/sinap.md lists what is assumed.
*
* Tape 1:  the Coriolis parameters and map factors; the old analysis; a ready forecast, if there is one;
*          the reports (see hayden/reports.asm), with the bogus stations last; the alterations.
* Tape 2:  for the cross-check, the field after each step and the sweeps of each relaxation;
*          then the analysis's own record.

HOURS   DEFAULT 12                      0 if the forecast comes on tape
METHOD  DEFAULT 2                       0 for no reanalysis, 1 by the instantaneous tendency, 2 by the gross
BOGUS   DEFAULT 0                       1 if the reanalysis enters as bogus stations, and not as the guess

        LIB     VOCABULARY
        INCLUDE "../grid.asm"
        INCLUDE "../analysis.asm"
        INCLUDE "tendency.asm"
        INCLUDE "forecast.asm"
        INCLUDE "reanalysis.asm"
        INCLUDE "bogus.asm"

        PHASE   "Preparation"
SINAP   CALL    READ_GEOMETRY
        READ    OLD_ANALYSIS,=POINTS
        IF      HOURS
        COPY_FIELD OLD_ANALYSIS,ANALYSIS
        ELSE
        READ    ANALYSIS,=POINTS
        ENDIF
        CALL    READ_REPORTS
        CALL    READ_ALTERATIONS

        IF      HOURS
        PHASE   "Forecast"
        CALL    FORECAST
        ENDIF
        PHASE   "Tendency"
        CALL    FIND_TENDENCY
        COPY_FIELD ANALYSIS,FIRST_GUESS
        RECORD  ANALYSIS
        RECORD  TENDENCY
        PHASE   "Printing"
        SAY     "12-HOUR FORECAST, METRES. "
        MAP     ANALYSIS,=4800.0,=60.0
        SAY     "ITS TENDENCY, METRES AN HOUR. "
        MAP     TENDENCY,=-2.5,=5.0,1

        IF      METHOD
        PHASE   "Reanalysis"
        IF      METHOD==1
        CALL    REANALYSE_INSTANTANEOUS
        ELSE
        CALL    REANALYSE_GROSS
        ENDIF
        IF      BOGUS
        CALL    READ_OFF_BOGUS
        ENDIF
        RECORD  ANALYSIS
        RECORD  TENDENCY
        ENDIF
        RECORD  SWEEPS_TAKEN,RELAXATIONS
        IF      BOGUS
        PHASE   "Reanalysis"
        COPY_FIELD FIRST_GUESS,ANALYSIS
        ENDIF

        CALL    ANALYSE
        PHASE   "Printing"
        SAY     "FINAL ANALYSIS, METRES. "
        MAP     ANALYSIS,=4800.0,=60.0
        HALT

        END     SINAP
