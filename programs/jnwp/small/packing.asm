* Two heights to a word, during the scans:
*
*       | preliminary height, 18 bits | computed height, 18 bits; 0 if there is none yet |
*
* Each counts thirty-seconds of a metre up from PACKING_BASE, which lies 4,096 m below the middle of the map.

HALF_WORD_BITS     EQU 18
RIGHT_HALF         EQU 0O777777
MIDDLE_POINT       EQU POINTS/2+COLUMNS/2
HALF_WORD_EXPONENT EQU 0O226000000000   with it, the last bit of a floating word is 1/32

PACKING_BASE BSS 1

* The height in the accumulator to the nearest half-word, and MISSING to 0. It keeps X1 and X2.
PACK    ENTRY
        STO     .HEIGHT
        FCOMPARE =MISSING
        TZE     .DONE
        CLA     .HEIGHT
        FSB     PACKING_BASE
        FAD     =1.0/64                 half a step, so that chopping rounds
        UFA     =HALF_WORD_EXPONENT     shifts the fraction until its last bit is one step
        SUB     =HALF_WORD_EXPONENT     leaves the number of steps, as an integer
        JLE     .OUTSIDE
        CAS     =RIGHT_HALF             goes on to the ABORT if above, the NOP if equal, and .DONE if below
.OUTSIDE ABORT  "a height is 4,096 m or more from that of the map's middle, and does not fit in a half-word"
        NOP
.DONE   RETURN
.HEIGHT BSS     1

* Pack the preliminary heights, from the drum, and bring in the reports' places.
BEGIN_SCANS ENTRY
        DRUM_READ HALVES,POINTS,FIELD_DRUM,=0
        LOAD    HALVES+MIDDLE_POINT
        FIX
        ISUB    =4096
        FLOAT
        STORE   PACKING_BASE
        XSET    X1,0
.POINT  LOAD    HALVES(X1)
        CALL    PACK
        ALS     HALF_WORD_BITS
        SLW     HALVES(X1)
        NEXT    X1,POINTS,.POINT
.PLACES DRUM_READ REPORT_X,2*REPORTS,FIELD_DRUM,=PLACES_ON_DRUM
        LOAD    =1
        STORE   SCAN
        FIELD_SUM HALVES
        SUMOF   REPORT_X,2*REPORTS
        RETURN

* Back to whole words. Where no scan gave a height, the preliminary one is final.
FILL_GAPS ENTRY
        XSET    X1,0
.POINT  TEST_COMPUTED
        TNZ     .NEXT
        CAL     HALVES(X1)
        ARS     HALF_WORD_BITS
.NEXT   UNPACK
        STORE   ANALYSIS(X1)
        NEXT    X1,POINTS,.POINT
.SUM    FIELD_SUM ANALYSIS
        RETURN
