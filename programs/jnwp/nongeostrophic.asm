* The nongeostrophic analysis of JNWP Technical Memorandum 12, and the two analyses that its Table 3 sets beside it.
* This is a reconstruction from the memo; docs/jnwp-nongeostrophic.md lists what is assumed.
*
* Tape 1:  as for the geostrophic analysis.
* Tape 2:  for the cross-check, the field after each step, and the count of each iteration.
* Tape 3:  the preliminary heights, which are wanted three times. So three fields of core are still enough.

LIGHT_WEIGHT DEFAULT 0.001              the memo's "very small weight"
SCRATCH_TAPE EQU 3

        LIB     VOCABULARY
        INCLUDE "grid.asm"
        INCLUDE "preliminary.asm"
        INCLUDE "scan.asm"
        INCLUDE "fit.asm"
        INCLUDE "smooth.asm"
        INCLUDE "ellipticity.asm"
        INCLUDE "balance.asm"

        PHASE   "Preliminary analysis"
NONGEOSTROPHIC CHECKED READ_TAPE
        CHECKED PRELIMINARY_ANALYSIS                    step a
        WRITE   PRELIMINARY,=POINTS,SCRATCH_TAPE
        WRITE   PRELIMINARY,=POINTS

        PHASE   "Geostrophic analysis"
        CALL    BEGIN_SCANS                             row 1 of Table 3
        CALL    FINAL_ANALYSIS
        PHASE   "Its stream function"
        CALL    BALANCE                                 row 2

        PHASE   "First stream function"
        CALL    RECALL_PRELIMINARY                      step b
        CALL    BALANCE

        PHASE   "Analysis of winds"
        CALL    WINDS_ALONE                             step c, and row 3
        CALL    FINAL_ANALYSIS
        WRITE   STREAM,=POINTS
        PHASE   "Printing"
        SAY     "STREAM FUNCTION X F0/G, METRES. "
        MAP     STREAM,BAND_BASE,=60.0

        PHASE   "Heights"
        AT_INNER_POINTS HEIGHT_CURVATURE
        CALL    RECALL_PRELIMINARY                      for the rim, and as a start
        CALL    RELAX
        CALL    RECORD_COUNT
        WRITE   RELAXED,=POINTS
        PHASE   "Printing"
        SAY     "BALANCED HEIGHTS, METRES. "
        MAP     RELAXED,BAND_BASE,=60.0
        HALT

* The scans from SCAN on, and the smoothing, which leaves the result in the room of PRELIMINARY.
FINAL_ANALYSIS ENTRY
.SCAN   CALL    SCAN_GRID
        WRITE   ANALYSIS,=POINTS
        STEP    SCAN,=LAST_SCAN+1,.SCAN
        CHECKED FILL_GAPS
        CHECKED SMOOTH
        RETURN

* From the heights in the room of PRELIMINARY to their stream function, in the same room.
* The relaxations are not done twice: they run until the equation is met, and so check themselves.
BALANCE ENTRY
        CHECKED MAKE_ELLIPTIC
        WRITE   SWEEPS,=1
        WRITE   ANALYSIS,=POINTS
        CALL    SOLVE_BALANCE
        CALL    RECORD_COUNT
        WRITE   STREAM,=POINTS
        RETURN

* Make the final analysis one of S. The heights are ignored, and the winds are divided by r, so that the
* geostrophic relation turns them into slopes of S. The first scan needs a reported height, and is left out.
WINDS_ALONE ENTRY
.COPY   COPY_FIELD STREAM,FORECAST
.START  XSET    X1,0
.REPORT LOAD    =MISSING
        STORE   HEIGHT(X1)
        FCOMPARE WIND_U(X1)
        JEQ     .NEXT
        LOAD    REPORT_X(X1)
        STORE   PLACE_X
        LOAD    REPORT_Y(X1)
        STORE   PLACE_Y
        CALL    CORIOLIS_RATIO
        LOAD    WIND_U(X1)
        FDIV    RATIO
        STORE   WIND_U(X1)
        LOAD    WIND_V(X1)
        FDIV    RATIO
        STORE   WIND_V(X1)
.NEXT   NEXT    X1,REPORTS,.REPORT
.DONE   LOAD    =1.0*LIGHT_WEIGHT
        STORE   PRESENT_WEIGHT
        CALL    BEGIN_SCANS
        INCREASE SCAN
        RETURN

RECALL_PRELIMINARY ENTRY
        REWIND  SCRATCH_TAPE
        READ    PRELIMINARY,=POINTS,SCRATCH_TAPE
        RETURN

RECORD_COUNT ENTRY
        STORE   .COUNT
        WRITE   .COUNT,=1
        RETURN
.COUNT  BSS     1

BAND_BASE DEC   4800.0

        END     NONGEOSTROPHIC
