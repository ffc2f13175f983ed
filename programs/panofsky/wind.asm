* Cubics for the wind, and the divergence and vertical velocity that follow from them.
* H. A. Panofsky, "Objective Weather-map Analysis", Journal of Meteorology 6, 1949, sections 2 to 4.
* This is a reconstruction from the paper; docs/panofsky.md lists what is assumed.
*
* Tape 1:  the stations' X and Y; the places of Table 1; then for each station a heading and its winds.
* Tape 2:  the stations' vectors. Then four parts, each led by a word that is 1 if the data do not determine it,
*          and then it has no more. One level: u, v and divergence. Four levels: vertical velocity.
*          All the resultants together: vertical velocity.
*          Resultants in two areas: vertical velocity by the separate areas, at Table 1's places, and by the quartic.

        LIB     VOCABULARY

REPORTS     DEFAULT 57
MOST_WINDS  DEFAULT 20                  in one station's ascent
SHOWN_LEVEL DEFAULT 0                   of the four, from 0
PLACES      EQU 6
MAP_COLUMNS EQU 27
MAP_ROWS    EQU 21
MAX_DEGREE  EQU 4
        INCLUDE "common.asm"
        INCLUDE "vectors.asm"
        INCLUDE "ascents.asm"
        INCLUDE "levels.asm"
        INCLUDE "areas.asm"

        PHASE   "Winds at the levels, and resultants"
PANOFSKY READ   REPORT_X,=REPORTS
        READ    REPORT_Y,=REPORTS
        READ    TABLE_X,=PLACES
        READ    TABLE_Y,=PLACES
        CALL    READ_ASCENTS
        CALL    DIVIDE_STATIONS
        WRITE   VECTORS,=SETS*SET_WORDS

        PHASE   "Cubics"
        CALL    FIT_SETS

        PHASE   "Wind and divergence"
        LOAD    SET_FAILED+SHOWN_LEVEL
        PART    .SINGULAR
        SAY     "WIND ALONG X, M/S. "
        SHOW    SHOWN_U,=0.0,=2.0
        SAY     "WIND ALONG Y, M/S. "
        SHOW    SHOWN_V,=0.0,=2.0
        SAY     "DIVERGENCE, 1E-5 PER SECOND. "
        SHOW    SHOWN_DIVERGENCE,=0.0,=0.5,1

        PHASE   "Vertical velocity from four levels"
        CALL    ADD_LEVELS
        PART    .RESULTANTS
        SAY     "VERTICAL VELOCITY FROM FOUR LEVELS, CM/S. "
        SHOW    W_FROM_LEVELS,=0.0,=1.0

        PHASE   "Vertical velocity from resultants"
.RESULTANTS CALL FIT_UNDIVIDED
        PART    .AREAS
        SAY     "VERTICAL VELOCITY FROM ALL RESULTANTS, CM/S. "
        SHOW    W_UNDIVIDED,=0.0,=1.0
.AREAS  LOAD    SET_FAILED+SET_C
        IADD    SET_FAILED+SET_D
        PART    .DONE
        SAY     "VERTICAL VELOCITY IN AREAS C AND D, CM/S. "
        SHOW    W_IN_OWN_AREA,=0.0,=1.0
        CALL    W_AT_PLACES
        CALL    BLEND_AREAS
        SAY     "VERTICAL VELOCITY FROM THE QUARTIC, CM/S. "
        SHOW    W_FROM_QUARTIC,=0.0,=1.0
.DONE   HALT
.SINGULAR ABORT "the normal equations for the wind went singular"

        END     PANOFSKY
