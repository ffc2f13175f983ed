* The upper winds of M. Yanai, "An Experimental Objective Analysis in the Tropics", 1964, section 3.
* This is a reconstruction from the paper; docs/yanai.md lists what is assumed.
*
* Tape 1:  the network; whether there are a surface map and a preceding map time; the surface map, or else the
*          soundings' lowest u and v. Then for each level upward the preceding analysis, and the reports' u and v.
* Tape 2:  for the cross-check, every iteration, the resultant winds and the statistics.

        LIB     VOCABULARY
        INCLUDE "grid.asm"
        INCLUDE "tables.asm"
        INCLUDE "correction.asm"
        INCLUDE "winds.asm"
        INCLUDE "statistics.asm"

LEVELS  EQU     10

        PHASE   "Reading"
UPPER   CALL    LAY_OUT_GRID
        CALL    READ_NETWORK
        READ    GIVEN,=GIVEN_WORDS
        CALL    SURFACE_WIND
        USE     TABLE_7,UPPER_LIMITS
        CALL    READ_LEVEL
        CALL    GUESS_LOWEST_LEVEL
        JUMP    .REVISE
.HIGHER CALL    READ_LEVEL
        CALL    ADD_SHEAR
.REVISE COPY    REPORTED_HERE,REPORTED_WIND,REPORTED_WIND_WORDS
        CALL    ANALYSE_WIND
        CALL    FIND_RESULTANTS
        PHASE   "Printing"
        LOAD    LEVEL
        XTAKE   X1
        LOAD    MILLIBARS(X1)
        SAYINT  3
        SCORE   " MB RESULTANT, KNOTS",RESULTANT,REPORTED_SPEED,1.0/KNOT
        PHASE   "Printing"
        LOAD    =10.0
        CALL    PRINT_WINDS
        STEP    LEVEL,=LEVELS,.HIGHER
        HALT

* Without a surface map, the soundings' lowest winds are analysed from a calm, as surface reports would be.
SURFACE_WIND ENTRY
        LOAD    HAS_SURFACE
        JEQ     .STAND_IN
        READ    WIND,=WIND_WORDS
        RETURN
.STAND_IN CALL  READ_WINDS
        USE     TABLE_2,WIND_LIMITS
        CALL    ANALYSE_WIND
        RETURN

* Move up: what was this level's becomes the level below's.
READ_LEVEL ENTRY
        PHASE   "Reading"
.KEEP   COPY    WIND,WIND_BELOW,WIND_WORDS
.OTHERS COPY    PRECEDING,PRECEDING_BELOW,WIND_WORDS
        COPY    REPORTED_HERE,REPORTED_BELOW,REPORTED_WIND_WORDS
        LOAD    HAS_PRECEDING
        JEQ     .REPORTS
        READ    PRECEDING,=WIND_WORDS
.REPORTS CALL   READ_WINDS
        COPY    REPORTED_WIND,REPORTED_HERE,REPORTED_WIND_WORDS
        PHASE   "Corrections"
        RETURN

* At 975 mb the guess is the mean of the surface wind and the preceding map time's. A cold start has only the first.
GUESS_LOWEST_LEVEL ENTRY
        LOAD    HAS_PRECEDING
        JEQ     .DONE
        XSET    X1,WIND_WORDS-1
.POINT  LOAD    WIND(X1)
        FADD    PRECEDING(X1)
        FMUL    =0.5
        STORE   WIND(X1)
        DOWN    X1,.POINT
.DONE   RETURN

* The differential analysis: analyse the shear from the level below, starting from the preceding map time's
* (none, at a cold start), and add it to that level's wind.
ADD_SHEAR ENTRY
        XSET    X1,WIND_WORDS-1
.GUESS  LOAD    PRECEDING(X1)
        FSUB    PRECEDING_BELOW(X1)
        STORE   WIND(X1)
        DOWN    X1,.GUESS
.SHEARS XSET    X1,REPORTED_WIND_WORDS-1
.REPORT LOAD    =MISSING
        STORE   REPORTED_WIND(X1)
        IF_MISSING REPORTED_HERE(X1),.NEXT
        IF_MISSING REPORTED_BELOW(X1),.NEXT
        LOAD    REPORTED_HERE(X1)
        FSUB    REPORTED_BELOW(X1)
        STORE   REPORTED_WIND(X1)
.NEXT   DOWN    X1,.REPORT
.ANALYSE CALL   ANALYSE_WIND
        XSET    X1,WIND_WORDS-1
.ADD    LOAD    WIND_BELOW(X1)
        ADD_TO  WIND(X1)
        DOWN    X1,.ADD
.DONE   RETURN

MILLIBARS DEC   975,900,800,700,600,500,400,300,200,125
LEVEL   BSS     1

GIVEN   EQU     HAS_SURFACE             one record:
HAS_SURFACE BSS 1
HAS_PRECEDING BSS 1
GIVEN_WORDS EQU *-GIVEN

* Each of these holds speed, u and v.
WIND_BELOW FIELD WIND_WORDS
PRECEDING FIELD WIND_WORDS
PRECEDING_BELOW FIELD WIND_WORDS
REPORTED_HERE BSS REPORTED_WIND_WORDS
REPORTED_BELOW BSS REPORTED_WIND_WORDS

        END     UPPER
