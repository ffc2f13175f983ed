* NMC's four-scan analysis of 500-mb height (system A1), and Hayden's repair of it (A2).
* C. M. Hayden, 1968, appendices A and B. This is a reconstruction; docs/hayden.md lists what is assumed.
*
* Tape 1:  the guess; the reports (see reports.asm); with STABILITY, the 700-mb and 1000-mb heights.
* Tape 2:  the record for the cross-check (see analysis.asm).
* Tape 3:  in A2, each point's five stations.

        LIB     VOCABULARY
        INCLUDE "grid.asm"
        INCLUDE "analysis.asm"

        PHASE   "Preparation"
HAYDEN  READ    ANALYSIS,=POINTS
        CALL    READ_REPORTS
        IF      STABILITY
        READ    HEIGHT_700,=POINTS
        READ    HEIGHT_1000,=POINTS
        ENDIF
        CALL    ANALYSE

        PHASE   "Printing"
        SAY     "SYSTEM A"
        LOAD    =SYSTEM
        SAYINT  1
        SAY     " ANALYSIS, METRES. "
        MAP     ANALYSIS,=4800.0,=60.0
        HALT

        END     HAYDEN
