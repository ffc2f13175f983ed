* One floating add, on any of the three machines.

        LIB     VOCABULARY

A       DEFAULT 1.0
B       DEFAULT -0.1

START   LOAD    FIRST
        FADD    SECOND
        STORE   SUM
        HALT

FIRST   DEC     1.0*A
SECOND  DEC     1.0*B
SUM     BSS     1

        END     START
