* System A2, before the scans: five stations for each point, and the point's first scan (Table B.6).
*
* The five are the nearest report in each quadrant and the nearest of the rest, so the two nearest are among
* them, but for the rule on wind alone. The place of an empty quadrant stays empty. Core has no room for
* five words a point, so the choice goes to a scratch tape, a row to a record.

        LIB     SQRT

CHOICE_TAPE EQU 3
NONE    EQU     REPORTS                 the number in an empty place
FAR_OFF EQU     100.0                   and its squared distance

FIRST_SCAN FIELD POINTS
CHOICES BUFFER  5*COLUMNS

* For each quadrant: the nearest raob, the next, and the nearest report of wind alone. A report's number
* lies NUMBER words after its squared distance.
NEAREST BSS     4
SECOND  BSS     4
NEAREST_WIND BSS 4
NUMBER  EQU     12
        BSS     NUMBER

* Set entry X1 of a table to the measured report X2; or copy it from another table.
ENTER   MACRO   TABLE
        LOAD    D_SQUARED
        STORE   TABLE(X1)
        XGET    X2
        STORE   TABLE+NUMBER(X1)
        ENDM

MOVE_ENTRY MACRO FROM,TO
        LOAD    FROM(X1)
        STORE   TO(X1)
        LOAD    FROM+NUMBER(X1)
        STORE   TO+NUMBER(X1)
        ENDM

* X2 = where the point's five places begin in CHOICES.
FIND_CHOICES MACRO
        LOAD    POINT_I
        IMUL    =5
        XTAKE   X2
        ENDM

SELECT_STATIONS ENTRY
        REWIND  CHOICE_TAPE
        LOAD    RADII
        CALL    SET_RADIUS
        CALL    CLEAR_WORK
        AT_EACH_POINT SERVE_POINT
        AT_EACH_POINT SMOOTH_FIRST_SCAN
        RETURN

SERVE_POINT ENTRY
        CALL    SORT_REPORTS
        CALL    WIND_ONLY_RULE
        CALL    TAKE_FIVE
        CALL    TENTATIVE_SCAN
        XRESTORE X1,POINT
        STORE   WORK(X1)
        LOAD    ROW_END
        ISUB    POINT_I
        ISUB    =1
        JNE     .DONE
.ROW    WRITE   CHOICES,=5*COLUMNS,CHOICE_TAPE
.DONE   RETURN

* Fill the three tables. Wind alone is ignored beyond 2.2 mesh lengths.
SORT_REPORTS ENTRY
        XSET    X1,0
.EMPTY  LOAD    =FAR_OFF
        STORE   NEAREST(X1)
        LOAD    =NONE
        STORE   NEAREST+NUMBER(X1)
        NEXT    X1,NUMBER,.EMPTY
.START  XSET    X2,0
.REPORT MEASURE_Y .NEXT
.ACROSS MEASURE .NEXT
.QUADRANT XSET  X1,0
        LOAD    STEP_X
        JGE     .UPWARD
        XSET    X1,1
.UPWARD LOAD    STEP_Y
        JGE     .KIND
        XADD    X1,2
.KIND   LOAD    HEIGHT(X2)
        FCOMPARE =MISSING
        JEQ     .WIND
        LOAD    D_SQUARED
        FCOMPARE SECOND(X1)
        JGE     .NEXT
.RAOB   LOAD    D_SQUARED
        FCOMPARE NEAREST(X1)
        JGE     .SECOND
.FIRST  MOVE_ENTRY NEAREST,SECOND
        ENTER   NEAREST
        JUMP    .NEXT
.SECOND ENTER   SECOND
        JUMP    .NEXT
.WIND   LOAD    D_SQUARED
        FCOMPARE =2.2*2.2
        JGE     .NEXT
        LOAD    D_SQUARED
        FCOMPARE NEAREST_WIND(X1)
        JGE     .NEXT
        ENTER   NEAREST_WIND
.NEXT   NEXT    X2,REPORTS,.REPORT
.DONE   RETURN

* Wind alone heads its quadrant unless a raob there is less than one mesh length more distant.
WIND_ONLY_RULE ENTRY
        XSET    X1,0
.QUADRANT LOAD  NEAREST_WIND+NUMBER(X1)
        ISUB    =NONE
        JEQ     .NEXT
.COMPARE LOAD   NEAREST_WIND(X1)
        CALL    SQRT
        FADD    =1.0
        STORE   .REACH
        PRODUCT .REACH,.REACH
        FCOMPARE NEAREST(X1)
        JGT     .NEXT
.ACCEPT MOVE_ENTRY NEAREST,SECOND
        MOVE_ENTRY NEAREST_WIND,NEAREST
.NEXT   NEXT    X1,4,.QUADRANT
.DONE   RETURN
.REACH  BSS     1

* The head of each quadrant, and the nearest of the seconds; of two as near, the earlier report.
TAKE_FIVE ENTRY
        FIND_CHOICES
        XSET    X1,0
        LOAD    =FAR_OFF
        STORE   FIFTH
        LOAD    =NONE
        STORE   .FIFTH_NUMBER
.QUADRANT LOAD  NEAREST+NUMBER(X1)
        STORE   CHOICES(X2)
        XADD    X2,1
        LOAD    SECOND(X1)
        FCOMPARE FIFTH
        JNE     .DECIDE
        LOAD    SECOND+NUMBER(X1)
        ISUB    .FIFTH_NUMBER
.DECIDE JGE     .NEXT
.NEARER LOAD    SECOND(X1)
        STORE   FIFTH
        LOAD    SECOND+NUMBER(X1)
        STORE   .FIFTH_NUMBER
.NEXT   NEXT    X1,4,.QUADRANT
.DONE   LOAD    .FIFTH_NUMBER
        STORE   CHOICES(X2)
        RETURN
.FIFTH_NUMBER BSS 1

FIFTH   BSS     1                       its squared distance

* Table B.6, by the farthest of the five.
TENTATIVE_SCAN ENTRY
        LOAD    FIFTH
        STORE   .FARTHEST
        XSET    X1,0
.QUADRANT LOAD  NEAREST(X1)
        FCOMPARE .FARTHEST
        JLE     .NEXT
        LOAD    NEAREST(X1)
        STORE   .FARTHEST
.NEXT   NEXT    X1,4,.QUADRANT
.TABLE  LOAD    .FARTHEST
        FCOMPARE =FAR_OFF
        JEQ     .THIRD                  fewer than five
        LOAD    .FARTHEST
        FCOMPARE =3.6*3.6
        JGT     .FIRST
        LOAD    .FARTHEST
        FCOMPARE =2.2*2.2
        JLE     .THIRD
        LOAD    =2
        RETURN
.FIRST  LOAD    =1
        RETURN
.THIRD  LOAD    =3
        RETURN
.FARTHEST BSS   1

* Add the tentative scan of the point OFFSET away. Where there is none, the point's own stands in.
* INDEX is the point's column or row, and EDGE its value when the neighbour would be off the rectangle.
ADD_NEIGHBOUR MACRO OFFSET,INDEX,EDGE
        LOAD    INDEX
        ISUB    =EDGE
        JEQ     %OWN
        LOAD    WORK+OFFSET(X1)
        JNE     %ADD
%OWN    LOAD    WORK(X1)
%ADD    IADD    .SUM
        STORE   .SUM
        ENDM

* The mean of five tentative scans, rounded.
SMOOTH_FIRST_SCAN ENTRY
        LOAD    WORK(X1)
        STORE   .SUM
        ADD_NEIGHBOUR -1,POINT_I,0
        ADD_NEIGHBOUR 1,POINT_I,COLUMNS-1
        ADD_NEIGHBOUR -COLUMNS,POINT_J,0
        ADD_NEIGHBOUR COLUMNS,POINT_J,ROWS-1
        IADD    =2
        IDIV    =5
        STORE   FIRST_SCAN(X1)
        RETURN
.SUM    BSS     1
