* The same analysis in the 704's smallest core, 4,096 words. docs/jnwp-4096.md explains it.
*
* Tape 2:  as in 8,192 words, but the scans are recorded packed, after PACKING_BASE.
* Tape 3:  the four overlays of code, which the program first moves to the drum.

PACKED  EQU     1
        INCLUDE "../grid.asm"
        LIB     DRUM
        INCLUDE "storage.asm"

PREPARING OVERLAY
        INCLUDE "tape.asm"
        INCLUDE "../preliminary.asm"

SCANNING OVERLAY
        INCLUDE "packing.asm"
        INCLUDE "../scan.asm"
        INCLUDE "../fit.asm"
        INCLUDE "window.asm"

FINISHING OVERLAY
        INCLUDE "../smooth.asm"
        INCLUDE "../ellipticity.asm"

PRINTING OVERLAY
        LIB     MAP
        INCLUDE "../maps.asm"
        RESIDENT

PREPARING.ON_DRUM EQU 0
SCANNING.ON_DRUM  EQU PREPARING.ON_DRUM+PREPARING.WORDS
FINISHING.ON_DRUM EQU SCANNING.ON_DRUM+SCANNING.WORDS
PRINTING.ON_DRUM  EQU FINISHING.ON_DRUM+FINISHING.WORDS

        PHASE   "Preliminary analysis"
JNWP    SHELVE  PREPARING
        SHELVE  SCANNING
        SHELVE  FINISHING
        SHELVE  PRINTING
        BRING   PREPARING
        CHECKED READ_TAPE
        CHECKED PRELIMINARY_ANALYSIS
        DRUM_WRITE PRELIMINARY,POINTS,FIELD_DRUM,=0
        BRING   PRINTING
        CALL    PRINT_PRELIMINARY
        RECORD  PRELIMINARY

        PHASE   "Final analysis"
        BRING   SCANNING
        CHECKED BEGIN_SCANS
        RECORD  PACKING_BASE,1
        PHASE   "Final analysis"
.SCAN   CALL    SCAN_GRID
        RECORD  HALVES
        PHASE   "Final analysis"
        STEP    SCAN,=LAST_SCAN+1,.SCAN
        CHECKED FILL_GAPS

        PHASE   "Smoothing"
        BRING   FINISHING
        CHECKED SMOOTH
        DRUM_WRITE SMOOTHED,POINTS,FIELD_DRUM,=0
        RECORD  SMOOTHED

        PHASE   "Ellipticity criterion"
        CHECKED MAKE_ELLIPTIC
        RECORD  ANALYSIS
        WRITE   SWEEPS,=1

        PHASE   "Printing and punching"
        BRING   PRINTING
        CALL    PRINT_FINAL
        RECORD  RECOVERIES,1
        HALT
