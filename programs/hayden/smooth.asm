* The smoother. Hayden names Shuman's nine-point one and gives no weights, so SMOOTHER chooses them.
* Points on the boundary are left as they are.

NO_SMOOTHER EQU 0
PLAIN   EQU     1                       one pass, which weights centre, sides and corners by 1/4, 1/8 and 1/16
DESMOOTHED EQU  2                       that, and a pass that restores the longer waves
SHUMANS EQU     3                       his three passes: one with a real index, and a complex pair
SMOOTHER DEFAULT SHUMANS

V_REAL      EQU 0.49965
V_PAIR_REAL EQU -0.22227
V_PAIR_IMAGINARY EQU 0.64240
PAIR_PRODUCT EQU (V_PAIR_REAL*V_PAIR_REAL+V_PAIR_IMAGINARY*V_PAIR_IMAGINARY)/4

* A pass with the real index v:   z + v (1 - v) / 2 (sides - 4 z) + v v / 4 (corners - 4 z)
REAL_PASS MACRO INDEX
        LOAD    =INDEX*(1-INDEX)/2
        STORE   OF_SIDES
        LOAD    =INDEX*INDEX/4
        STORE   OF_CORNERS
        CALL    NINE_POINT_PASS
        ENDM

* The second difference of VALUES at X1, between the points APART from it on either side.
SECOND_DIFFERENCE MACRO VALUES,APART
        LOAD    VALUES-APART(X1)
        FSUB    VALUES(X1)
        FADD    VALUES+APART(X1)
        FSUB    VALUES(X1)
        ENDM

SMOOTH  ENTRY
        IF      (SMOOTHER==PLAIN)+(SMOOTHER==DESMOOTHED)
        REAL_PASS 0.5
        ENDIF
        IF      SMOOTHER==DESMOOTHED
        REAL_PASS -0.5
        ENDIF
        IF      SMOOTHER==SHUMANS
        REAL_PASS V_REAL
        CALL    CLEAR_WORK
        AT_EACH_POINT CURVE_ACROSS,1
        AT_EACH_POINT PAIR_ACROSS,1
        AT_EACH_POINT CURVE_UPWARD,1
        AT_EACH_POINT PAIR_UPWARD,1
        ENDIF
        RETURN

NINE_POINT_PASS ENTRY
        AT_EACH_POINT NINE_POINTS,1
        AT_EACH_POINT KEEP_SMOOTHED,1
        RETURN

NINE_POINTS ENTRY
        SECOND_DIFFERENCE ANALYSIS,ACROSS
        STORE   .FIRST
        SECOND_DIFFERENCE ANALYSIS,UPWARD
        FADD    .FIRST
        FMUL    OF_SIDES
        STORE   .FROM_SIDES
        SECOND_DIFFERENCE ANALYSIS,UPWARD+ACROSS
        STORE   .FIRST
        SECOND_DIFFERENCE ANALYSIS,UPWARD-ACROSS
        FADD    .FIRST
        FMUL    OF_CORNERS
        FADD    .FROM_SIDES
        FADD    ANALYSIS(X1)
        STORE   WORK(X1)
        RETURN
.FIRST  BSS     1
.FROM_SIDES BSS 1

KEEP_SMOOTHED ENTRY
        LOAD    WORK(X1)
        STORE   ANALYSIS(X1)
        RETURN

OF_SIDES BSS    1
OF_CORNERS BSS  1

* Along one axis, with D the second difference, the complex pair multiplies out to
*
*       z + V_PAIR_REAL D z + PAIR_PRODUCT D D z
*
* CURVE puts D z in WORK, which is zero on the boundary, and PAIR then finishes.
        IF      SMOOTHER==SHUMANS
CURVE   MACRO   APART
        SECOND_DIFFERENCE ANALYSIS,APART
        STORE   WORK(X1)
        ENDM

PAIR    MACRO   APART
        SECOND_DIFFERENCE WORK,APART
        FMUL    =PAIR_PRODUCT
        STORE   LAST_TERM
        PRODUCT WORK(X1),=V_PAIR_REAL
        FADD    LAST_TERM
        FADD    ANALYSIS(X1)
        STORE   ANALYSIS(X1)
        ENDM

CURVE_ACROSS ENTRY
        CURVE   ACROSS
        RETURN

PAIR_ACROSS ENTRY
        PAIR    ACROSS
        RETURN

CURVE_UPWARD ENTRY
        CURVE   UPWARD
        RETURN

PAIR_UPWARD ENTRY
        PAIR    UPWARD
        RETURN

LAST_TERM BSS   1
        ENDIF
