* The common vocabulary on the IBM 7040. docs/vocabulary.md is its manual.

        INCLUDE "../ibm/common.asm"

XSET    MACRO   X,N
        AXT     -N,X
        ENDM

* PAC complements the index on its way back, so doing it twice leaves the register as it was.
XGET    MACRO   X
        PXA     0,X
        PAC     0,X
        PXA     0,X
        PAC     0,X
        ENDM

* The 7040 has no divide that halts.
DIVIDE  MACRO   A
        DVP     A
        DCT
        ABORT   "divide check: the divisor is zero or too small"
        ENDM

FDIVIDE MACRO   A
        FDP     A
        DCT
        ABORT   "divide check: the divisor is zero or too small"
        ENDM

REWIND  MACRO   UNIT
        REW     0O220+UNIT
        ENDM

* The trap leaves the way back in the address of word 0, and a code in its decrement: 1 if the MQ is out of
* range, 2 if the AC is, and 4 if that is overflow. A register that underflowed becomes zero.
        ORG     0
TRAP_WORD BSS   1
        ORG     8
FLOATING_TRAP STO .AC
        CAL     TRAP_WORD
        ARS     18
        LBT
        TRA     *+2
        LDQ     =0
        ARS     1
        LBT
        TRA     *+2
        STZ     .AC
        ANA     =2
        TNZ     .OVERFLOW
        CLA     .AC
        TRA*    TRAP_WORD
.OVERFLOW ABORT "floating overflow: the result is above 1.7E38"
.AC     BSS     1

SCRATCH BSS     1
