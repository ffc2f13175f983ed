* SQRT: the square root of the accumulator; zero for zero or less. It keeps X1 and X2.
*
* Halving the exponent, by a shift of the whole word, gives a root within 7%. Three Newton steps make
* that 1 part in 10 to the 12th. The first guess is the machine's own affair: HALFPOWER is in its vocabulary.

SQRT    ENTRY
        JLE     .ZERO
        STORE   .SQUARE
        HALFPOWER
        XSET    X3,2
.NEWTON STORE   .ROOT
        LOAD    .SQUARE
        FDIV    .ROOT
        FADD    .ROOT
        FMUL    =0.5
        DOWN    X3,.NEWTON
.DONE   RETURN
.ZERO   LOAD    =0
        RETURN
.SQUARE BSS     1
.ROOT   BSS     1
