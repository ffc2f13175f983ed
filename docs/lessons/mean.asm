* A weighted mean of three heights, on any of the three machines.

        LIB     VOCABULARY
        LIB     TEXT

COUNT   EQU     3

START   XSET    X1,0
.REPORT PRODUCT HEIGHTS(X1),WEIGHTS(X1)
        FADD    SUM
        STORE   SUM
        NEXT    X1,COUNT,.REPORT
        SAYREAL 8,1
        PRINT
        HALT

HEIGHTS DEC     5520.0,5580.0,5400.0
WEIGHTS DEC     1.0,1.0,0.5
SUM     BSS     1
TOTAL   BSS     1                       for the sum of the weights

        END     START
