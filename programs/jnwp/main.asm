* The JNWP operational analysis of 500-mb height.
* G. P. Cressman, "An Objective Analysis Study", JNWP Technical Memorandum 12, June 1957.
* This is a reconstruction from the memo; docs/jnwp.md lists what is assumed.
*
* Tape 1:  the forecast; then the reports' X, Y, HEIGHT, U and V, a record each.
* Tape 2:  for the cross-check, the field after each step; then the sweeps and the recoveries.

        LIB     VOCABULARY
        INCLUDE "grid.asm"
        INCLUDE "preliminary.asm"
        INCLUDE "scan.asm"
        INCLUDE "fit.asm"
        INCLUDE "smooth.asm"
        INCLUDE "ellipticity.asm"

* The record is ours and not the memo's, so its time is kept apart.
RECORD  MACRO   VALUES
        PHASE   "Record for the cross-check"
        WRITE   VALUES,=POINTS
        ENDM

        PHASE   "Preliminary analysis"
JNWP    CHECKED READ_TAPE
        CHECKED PRELIMINARY_ANALYSIS
        SAY     "PRELIMINARY ANALYSIS, METRES. "
        MAP     PRELIMINARY,BAND_BASE,=60.0
        RECORD  PRELIMINARY

        PHASE   "Final analysis"
        CALL    BEGIN_SCANS
.SCAN   CALL    SCAN_GRID
        RECORD  ANALYSIS
        PHASE   "Final analysis"
        STEP    SCAN,=4,.SCAN
        CHECKED FILL_GAPS

        PHASE   "Smoothing"
        CHECKED SMOOTH
        RECORD  SMOOTHED

        PHASE   "Ellipticity criterion"
        CHECKED MAKE_ELLIPTIC
        RECORD  ANALYSIS

        PHASE   "Printing and punching"
        SAY     "FINAL ANALYSIS, METRES. "
        MAP     ANALYSIS,BAND_BASE,=60.0
        PUNCH   ANALYSIS,=POINTS

        PHASE   "Record for the cross-check"
        WRITE   SWEEPS,=1
        WRITE   RECOVERIES,=1
        HALT

BAND_BASE DEC   4800.0

        END     JNWP
