* The common vocabulary on the IBM 704. docs/vocabulary.md is its manual.

        INCLUDE "../ibm/common.asm"

* The 704 cannot load an index from the instruction itself.
XSET    MACRO   X,N
        LXA     =32768-N,X
        ENDM

XGET    MACRO   X
        PXD     0,X
        ARS     18
        SUB     =$CORE
        ANA     =$CORE-1
        ENDM

DIVIDE  MACRO   A
        DVH     A
        ENDM

FDIVIDE MACRO   A
        FDH     A
        ENDM

REWIND  MACRO   UNIT
        REW     0O220+UNIT
        ENDM

        ORG     24                      above the card loader
SCRATCH BSS     1
