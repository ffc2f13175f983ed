* The vocabulary's real arithmetic in fixed point. Take it in directly after these two lines:
*
*       LIB     VOCABULARY
*       FIXED   n                       a real number, or constant, has n bits before its binary point: it is Bn
*
* A variable may have another scaling. Sums need equal scalings; times or over a Bn number, it keeps its own;
* and the quotient of equal scalings is Bn. Products are rounded, and quotients chopped.
*
* The overflow indicator stays on until it is tested. So a test at each CALL, RETURN and HALT misses nothing,
* and stops the machine in the routine that overflowed.

        IF      $FIXED==0
        ERROR   "LIB FIXED_POINT needs a FIXED line before it"
        ENDIF

        LIB     TEXT

SAYREAL_SCALE DEFAULT 1                 2 to the m-n makes SAYREAL print values that are Bm

FADD    MACRO   A
        ADD     A
        ENDM

FSUB    MACRO   A
        SUB     A
        ENDM

PRODUCT MACRO   A,B
        LDQ     A
        MPY     B
        LLS     $FIXED
        RND
        ENDM

FMUL    MACRO   A
        STO     SCRATCH
        PRODUCT SCRATCH,A
        ENDM

FDIV    MACRO   A
        LDQ     =0
        LRS     $FIXED
        DVP     A
        DCT
        ABORT   "fixed-point overflow: a quotient is too large for its scaling"
        STQ     SCRATCH
        CLA     SCRATCH
        ENDM

FLOAT   MACRO
        ALS     35-$FIXED
        ENDM

FIX     MACRO
        ARS     35-$FIXED
        ENDM

HALFPOWER MACRO
        ERROR   "a fixed-point number has no exponent to halve"
        ENDM

* A real number times an integer is the nearest integer to their product.
SAYREAL MACRO   WIDTH,DECIMALS
        FMUL    =SAYREAL_SCALE*(1+9*(DECIMALS>0)+90*(DECIMALS>1)+900*(DECIMALS>2)+9000*(DECIMALS>3)+90000*(DECIMALS>4)+900000*(DECIMALS>5))
        STORE   PUT_NUMBER.VALUE
        LOAD    =64*WIDTH+DECIMALS
        CALL    PUT_NUMBER
        ENDM

TEST_OVERFLOW MACRO
        TNO     *+2
        ABORT   "fixed-point overflow: a value in this routine is too large for its scaling"
        ENDM

CALL    MACRO   ROUTINE
        TEST_OVERFLOW
        TSX     ROUTINE,4
        ENDM

RETURN  MACRO
        TEST_OVERFLOW
        LXD     .LINK,4
        TRA     1,4
        ENDM

HALT    MACRO
        TEST_OVERFLOW
        HPR
        ENDM
