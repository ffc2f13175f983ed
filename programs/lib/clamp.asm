* Hold the integer in the accumulator within the constants LOW and HIGH.

CLAMP   MACRO   LOW,HIGH
        ISUB    =LOW
        JGE     %ABOVE
        LOAD    =0
%ABOVE  ISUB    =HIGH-LOW
        JLE     %BELOW
        LOAD    =0
%BELOW  IADD    =HIGH
        ENDM
