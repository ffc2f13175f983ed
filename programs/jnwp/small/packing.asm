* Two heights to a word, during the scans:
*
*       | preliminary height, 18 bits | computed height, 18 bits; 0 if there is none yet |
*
* Each counts thirty-seconds of a metre up from PACKING_BASE, which lies 4,096 m below the middle of the map.

RIGHT_HALF         EQU 0O777777
HALF_WORD_EXPONENT EQU 0O226000000000   with it, the last bit of a floating word is 1/32

PACKING_BASE BSS 1

* The height in the accumulator to the nearest half-word, and MISSING to 0. It keeps X1 and X2.
PACK    ENTRY
        STO     .HEIGHT
        FCOMPARE =MISSING
        TZE     .DONE
        CLA     .HEIGHT
        FSB     PACKING_BASE
        FAD     =1.0/64
        UFA     =HALF_WORD_EXPONENT
        SUB     =HALF_WORD_EXPONENT
        JLE     .OUTSIDE
        CAS     =RIGHT_HALF
.OUTSIDE ABORT  "a height is 4,096 m or more from that of the map's middle, and does not fit in a half-word"
        NOP
.DONE   RETURN
.HEIGHT BSS     1

* Pack the preliminary heights, from the drum, and bring in the reports' places.
BEGIN_SCANS ENTRY
        DRUM_READ HALVES,POINTS,FIELD_DRUM,=0
        LOAD    HALVES+POINTS/2+COLUMNS/2
        FIX
        ISUB    =4096
        FLOAT
        STORE   PACKING_BASE
        XSET    X1,0
.POINT  LOAD    HALVES(X1)
        CALL    PACK
        ALS     18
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
        ARS     18
.NEXT   UNPACK
        STORE   ANALYSIS(X1)
        NEXT    X1,POINTS,.POINT
.SUM    FIELD_SUM ANALYSIS
        RETURN
