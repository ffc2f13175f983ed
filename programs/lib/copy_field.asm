* Copy a field of POINTS words, which the program defines. It uses X1.

COPY_FIELD MACRO FROM,TO
        XSET    X1,0
%COPY   LOAD    FROM(X1)
        STORE   TO(X1)
        NEXT    X1,POINTS,%COPY
        ENDM
