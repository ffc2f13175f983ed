* BILINEAR: the value at AT_X, AT_Y of the field whose address is in the accumulator.
*
* The place is in mesh lengths from the lower left point, on a grid of MAP_COLUMNS by MAP_ROWS.
* CELL_I and CELL_J are left at the lower left corner of its cell. It uses X1 and keeps X2.

        LIB     CLAMP

BILINEAR ENTRY
        STORE   .FIELD
        LOAD    AT_X
        FIX
        CLAMP   0,MAP_COLUMNS-2
        STORE   CELL_I
        FLOAT
        FSUB    AT_X
        STORE   .LESS_X                 minus the place within its cell
        LOAD    AT_Y
        FIX
        CLAMP   0,MAP_ROWS-2
        STORE   CELL_J
        FLOAT
        FSUB    AT_Y
        STORE   .LESS_Y
        LOAD    CELL_J
        IMUL    =MAP_COLUMNS
        IADD    CELL_I
        IADD    .FIELD
        XTAKE   X1
        LOAD    0(X1)
        FSUB    1(X1)
        FMUL    .LESS_X
        FADD    0(X1)
        STORE   .LOWER
        LOAD    MAP_COLUMNS+1(X1)
        FSUB    MAP_COLUMNS(X1)
        FMUL    .LESS_X
        FSUB    MAP_COLUMNS(X1)
        FADD    .LOWER
        FMUL    .LESS_Y
        FADD    .LOWER
        RETURN
.LESS_X BSS     1
.LESS_Y BSS     1
.LOWER  BSS     1
.FIELD  BSS     1

AT_X    BSS     1
AT_Y    BSS     1
CELL_I  BSS     1
CELL_J  BSS     1
