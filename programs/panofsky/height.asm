* Cubics for the height of a pressure surface, and the deviation of the wind from geostrophic.
* H. A. Panofsky, "Objective Weather-map Analysis", Journal of Meteorology 6, 1949, sections 5 and 6.
* This is a reconstruction from the paper; docs/panofsky.md lists what is assumed.
*
* Tape 1:  the reports and then Table 2's places, as HEIGHT_FIT reads them; then m / f at the grid points.
* Tape 2:  three parts, each led by a word that is 1 if the data do not determine it, and then it has no more.
*          With the geostrophic wind, and with wind direction: the heights, and the derivatives at each site.
*          From independent fits: the heights, and the deviation along x and y.

        LIB     VOCABULARY

REPORTS       DEFAULT 25
HEIGHT_WEIGHT DEFAULT 0.29              b, per second squared
PLACES      EQU 5
MAP_COLUMNS EQU 18
MAP_ROWS    EQU 16
        INCLUDE "common.asm"
        LIB     HEIGHT_FIT
        INCLUDE "contours.asm"
        INCLUDE "deviation.asm"

        PHASE   "Reading"
PANOFSKY CALL   READ_REPORTS
        READ    GRID_M_OVER_F,=GRID_POINTS

        PHASE   "Heights with the geostrophic wind"
        FIT     3,WITH_GEOSTROPHIC_WIND,HEIGHT_CUBIC
        PART    .SINGULAR
        SAY     "HEIGHT WITH THE GEOSTROPHIC WIND, METRES. "
        CALL    SHOW_HEIGHTS
        CALL    SHOW_DERIVATIVES

        PHASE   "Heights with wind direction"
        FIT     3,WITH_WIND_DIRECTION,HEIGHT_CUBIC
        PART    .DEVIATION
        SAY     "HEIGHT WITH WIND DIRECTION, METRES. "
        CALL    SHOW_HEIGHTS
        CALL    SHOW_DERIVATIVES

        PHASE   "Geostrophic deviation"
.DEVIATION CALL FIT_INDEPENDENTLY
        PART    .DONE
        SAY     "HEIGHT WITHOUT WINDS, METRES. "
        CALL    SHOW_HEIGHTS
        SAY     "GEOSTROPHIC DEVIATION ALONG X, M/S. "
        SHOW    DEVIATION_U,=0.0,=2.0
        SAY     "GEOSTROPHIC DEVIATION ALONG Y, M/S. "
        SHOW    DEVIATION_V,=0.0,=2.0
.DONE   HALT
.SINGULAR ABORT "the normal equations for the heights went singular"

        END     PANOFSKY
