* The zebra map: digits shade every other band between contours. Before this file define MAP_COLUMNS and
* MAP_ROWS, each at least 4. A field lies row by row from the lower left. The routines use X1, X2 and X3.
*
*       MAP     FIELD,BASE,INTERVAL[,DECIMALS]
*
* prints the field, with digit 0 from the floating value BASE up to the next contour. DECIMALS is for the legend.
* Each print position takes its value from Bessel's quadratic: first down the columns, then along the line.

        LIB     TEXT
        LIB     CLAMP

MAP_CHECKED DEFAULT 0                   1 works out each line twice, by LIB CHECKED
MAP_TRIMMED DEFAULT 0                   1 calls the program's TRIM_LINE before each line is printed
MAP_ACROSS  EQU 119/(MAP_COLUMNS-1)     print positions to a mesh length, at 10 to the inch
MAP_DOWN    EQU (6*MAP_ACROSS+5)/10     and lines, at 6 to the inch
MAP_ZERO    EQU 1000                    the number of the band at BASE, so that no band is negative

MAP     MACRO   VALUES,BASE,INTERVAL,DECIMALS=0
        SAY     "0 SHADES"
        LOAD    BASE
        STORE   PRINT_MAP.BASE
        SAYREAL 8,DECIMALS
        SAY     " UP. BANDS OF"
        LOAD    INTERVAL
        STORE   PRINT_MAP.INTERVAL
        SAYREAL 6,DECIMALS
        PRINT
        LOAD    =VALUES
        CALL    PRINT_MAP
        ENDM

* The piece from A(X1) to the next point is A + t (SLOPE + t CURVE). X2 is X1, but one in from either end.
BESSEL  MACRO   A,STRIDE
        LOAD    A+2*STRIDE(X2)
        FSUB    A+STRIDE(X2)
        FADD    A-STRIDE(X2)
        FSUB    A(X2)
        FMUL    =0.25
        STORE   .CURVE
        LOAD    A+STRIDE(X1)
        FSUB    A(X1)
        FSUB    .CURVE
        STORE   .SLOPE
        ENDM

PRINT_MAP ENTRY
        STORE   .FIELD
        LOAD    =(MAP_ROWS-1)*MAP_DOWN
.LINE   STORE   .LINES_UP
        IF      MAP_CHECKED
        CHECKED MAP_LINE
        ELSE
        CALL    MAP_LINE
        ENDIF
        IF      MAP_TRIMMED
        CALL    TRIM_LINE
        ENDIF
        PRINT
        LOAD    .LINES_UP
        ISUB    =1
        JGE     .LINE
.DONE   PRINT
        RETURN
.FIELD  BSS     1
.BASE   BSS     1
.INTERVAL BSS   1
.LINES_UP BSS   1

* Make up one line, and return its checksum.
* Printing is no part of an analysis, so it keeps the machine's own arithmetic in any number format.
        NATIVE
MAP_LINE ENTRY
        LOAD    PRINT_MAP.LINES_UP
        IDIV    =MAP_DOWN
        CLAMP   0,MAP_ROWS-2
        STORE   .PIECE
        IMUL    =-MAP_DOWN
        IADD    PRINT_MAP.LINES_UP
        FLOAT
        FDIV    =1.0*MAP_DOWN
        STORE   .T
        LOAD    .PIECE
        IMUL    =MAP_COLUMNS
        IADD    PRINT_MAP.FIELD
        XTAKE   X1
        LOAD    .PIECE
        CLAMP   1,MAP_ROWS-3
        IMUL    =MAP_COLUMNS
        IADD    PRINT_MAP.FIELD
        XTAKE   X2
        XSET    X3,0
.COLUMN BESSEL  0,MAP_COLUMNS
        PRODUCT .T,.CURVE
        FADD    .SLOPE
        FMUL    .T
        FADD    0(X1)
        FSUB    PRINT_MAP.BASE
        FDIV    PRINT_MAP.INTERVAL
        STORE   MAP_BANDS(X3)
        XADD    X1,1
        XADD    X2,1
        NEXT    X3,MAP_COLUMNS,.COLUMN

.ALONG  CLEAR   .PIECE
        CLEAR   .SUM
        XSET    X1,0
        XSET    X3,0
.EACH_PIECE LOAD .PIECE
        CLAMP   1,MAP_COLUMNS-3
        XTAKE   X2
        BESSEL  MAP_BANDS,1
        CLEAR   .T
        LOAD    .PIECE
        ISUB    =MAP_COLUMNS-2
        XSET    X2,MAP_ACROSS-1
        JNE     .POSITION
        XSET    X2,MAP_ACROSS           the last piece takes in its far end
.POSITION PRODUCT .T,.CURVE
        FADD    .SLOPE
        FMUL    .T
        FADD    MAP_BANDS(X1)
        FADD    =1.0*MAP_ZERO
        ABSVAL
        FIX
        STORE   .BAND
        IADD    .SUM
        STORE   .SUM
        LOAD    .BAND
        MASK    =1
        JEQ     .SHADE
        LOAD    =' '
        JUMP    .PUT
.SHADE  LOAD    .BAND
        SHIFTR  1
        IMOD    =10
.PUT    STORE   LINE(X3)
        XADD    X3,1
        LOAD    .T
        FADD    =1.0/MAP_ACROSS
        STORE   .T
        DOWN    X2,.POSITION
.PIECES XADD    X1,1
        STEP    .PIECE,=MAP_COLUMNS-1,.EACH_PIECE
.DONE   LOAD    .SUM
        RETURN
.PIECE  BSS     1
.T      BSS     1
.SLOPE  BSS     1
.CURVE  BSS     1
.BAND   BSS     1
.SUM    BSS     1
        ENDNATIVE

MAP_BANDS BUFFER MAP_COLUMNS            the line's value at each grid column, in contour intervals
