* Polynomials in x and y: fitting them by least squares, and their values and derivatives at a place or on the grid.
* Before this file define MAX_DEGREE (2 to 7), MAP_COLUMNS and MAP_ROWS. The routines use X1, X2 and X3.
*
*   USE_DEGREE          the accumulator holds the degree for all that follows
*   TERMS BY_X,BY_Y     puts in ROW each term at PLACE_X, PLACE_Y, differentiated so many times by x and by y
*   VALUE_OF            the accumulator holds the address of coefficients; returns their sum with ROW
*   BEGIN_POLYNOMIAL    starts a fit
*   OBSERVE             the accumulator holds what ROW's terms should add up to, and WEIGHT says how much that counts
*   FINISH_POLYNOMIAL   the accumulator holds the address for the coefficients; returns 0, or 1 if there are none
*   EACH_POINT FIELD,ROUTINE    fills a field with what the routine returns at each PLACE_X, PLACE_Y of the grid
*
* A place is in mesh lengths from the lower left point; x and y are measured from ORIGIN_X, ORIGIN_Y. The terms go
* by degree, 1; x, y; x x, x y, y y; ..., so that a polynomial followed by zeros is one of any higher degree.

MAX_ORDER   EQU (MAX_DEGREE+1)*(MAX_DEGREE+2)/2
GRID_POINTS EQU MAP_COLUMNS*MAP_ROWS
        LIB     CONSTANTS
        LIB     LEAST_SQUARES
        LIB     MAP

* The normal equations multiply four powers together. Smaller ones than this would leave the 704's range.
LEAST_POWER EQU 1E-7

TERMS   MACRO   BY_X=0,BY_Y=0
        CALL    FIND_POWERS
        DIFFERENTIATE_BY X_POWERS,BY_X
        DIFFERENTIATE_BY Y_POWERS,BY_Y
        CALL    MULTIPLY_POWERS
        ENDM

DIFFERENTIATE_BY MACRO POWERS,TIMES
        IF      TIMES>0
        LOAD    =POWERS
        CALL    DIFFERENTIATE
        DIFFERENTIATE_BY POWERS,TIMES-1
        ENDIF
        ENDM

EACH_POINT MACRO VALUES,ROUTINE
        LOAD    =VALUES
        CALL    FIRST_POINT
%POINT  CALL    ROUTINE
        CALL    NEXT_POINT
        JNE     %POINT
        ENDM

* A polynomial of degree n has n (n + 3) / 2 + 1 terms.
USE_DEGREE ENTRY
        STORE   THE_DEGREE
        IADD    =3
        IMUL    THE_DEGREE
        IDIV    =2
        IADD    =1
        STORE   TERM_COUNT
        LIMIT   VALUE_OF.TERMS
        LOAD    TERM_COUNT
        LIMIT   FINISH_POLYNOMIAL.TERMS
        RETURN

* ---- The terms at a place

FIND_POWERS ENTRY
        LOAD    PLACE_X
        FSUB    ORIGIN_X
        XSET    X1,X_POWERS
        CALL    RAISE
        LOAD    PLACE_Y
        FSUB    ORIGIN_Y
        XSET    X1,Y_POWERS
        CALL    RAISE
        RETURN

* The powers of the accumulator, from the 0th, into the table that X1 points to. Each is the last times the base.
RAISE   ENTRY
        STORE   .BASE
        LOAD    =1.0
        STORE   0(X1)
        XSET    X2,MAX_DEGREE-1
.POWER  PRODUCT 0(X1),.BASE
        XADD    X1,1
        STORE   0(X1)
        ABSVAL
        FCOMPARE =LEAST_POWER
        JPLUS   .NEXT
.TINY   CLEAR   0(X1)
.NEXT   DOWN    X2,.POWER
.DONE   RETURN
.BASE   BSS     1

* The derivative of x to the i is i times x to the i - 1. So in the table of powers whose address is in the
* accumulator, from the top down, entry i becomes i times the entry before it.
DIFFERENTIATE ENTRY
        IADD    =MAX_DEGREE
        XTAKE   X1
        XSET    X2,MAX_DEGREE-1
.POWER  PRODUCT -1(X1),.EXPONENTS(X2)   X1 points to entry i, and X2 is i - 1
        STORE   0(X1)
        XADD    X1,-1
        DOWN    X2,.POWER
.DONE   CLEAR   0(X1)
        RETURN
.EXPONENTS DEC  1.0,2.0,3.0,4.0,5.0,6.0,7.0

MULTIPLY_POWERS ENTRY
        XSET    X3,0
        CLEAR   .N
.DEGREE LOAD    .N
        XTAKE   X1                      i goes down as j goes up, with i + j = N
        XSET    X2,0
.TERM   PRODUCT X_POWERS(X1),Y_POWERS(X2)
        STORE   ROW(X3)
        XADD    X2,1
        XADD    X3,1
        DOWN    X1,.TERM
.DEGREES INCREASE .N
        ISUB    THE_DEGREE
        JLE     .DEGREE
.DONE   RETURN
.N      BSS     1

VALUE_OF ENTRY
        XTAKE   X1
        XSET    X2,0
        CLEAR   .SUM
.TERM   PRODUCT 0(X1),ROW(X2)
        FADD    .SUM
        STORE   .SUM
        XADD    X1,1
.TERMS  NEXT    X2,1,.TERM
.DONE   RETURN
.SUM    BSS     1

* ---- Fitting

BEGIN_POLYNOMIAL ENTRY
        CLEAR   EQUATIONS
        LOAD    TERM_COUNT
        CALL    BEGIN_FIT
        RETURN

OBSERVE ENTRY
        STORE   .VALUE
        LOAD    TERM_COUNT
        XTAKE   X1
        LOAD    .VALUE
        STORE   ROW(X1)
        INCREASE EQUATIONS
        LOAD    WEIGHT
        CALL    ADD_ROW
        RETURN
.VALUE  BSS     1

* Too few equations are caught by their count, because rounding can hide the zero pivot that they should give.
FINISH_POLYNOMIAL ENTRY
        STORE   .WHERE
        LOAD    EQUATIONS
        ISUB    TERM_COUNT
        JLT     .NONE
        CALL    SOLVE
        JNE     .NONE
        LOAD    .WHERE
        XTAKE   X1
        XSET    X2,0
.TERM   LOAD    SOLUTION(X2)
        STORE   0(X1)
        XADD    X1,1
.TERMS  NEXT    X2,1,.TERM
.DONE   LOAD    =0
        RETURN
.NONE   LOAD    =1
        RETURN
.WHERE  BSS     1

* ---- Going over the grid

FIRST_POINT ENTRY
        STORE   NEXT_POINT.FIELD
        CLEAR   POINT
        CLEAR   PLACE_X
        CLEAR   PLACE_Y
        RETURN

* Put the accumulator in the field at POINT, and move on. Returns 0 after the last point.
NEXT_POINT ENTRY
        STORE   .VALUE
        LOAD    POINT
        IADD    .FIELD
        XTAKE   X1
        LOAD    .VALUE
        STORE   0(X1)
        INCREASE POINT
        IMOD    =MAP_COLUMNS
        FLOAT
        STORE   PLACE_X
        LOAD    POINT
        IDIV    =MAP_COLUMNS
        FLOAT
        STORE   PLACE_Y
        LOAD    POINT
        ISUB    =GRID_POINTS
        RETURN
.FIELD  BSS     1
.VALUE  BSS     1

ORIGIN_X    DEC (MAP_COLUMNS-1)/2.0
ORIGIN_Y    DEC (MAP_ROWS-1)/2.0
PLACE_X     BSS 1
PLACE_Y     BSS 1
POINT       BSS 1
WEIGHT      BSS 1
EQUATIONS   BSS 1
THE_DEGREE  BSS 1
TERM_COUNT  BSS 1
X_POWERS    BSS MAX_DEGREE+1
Y_POWERS    BSS MAX_DEGREE+1
