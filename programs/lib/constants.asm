* Constants of nature and of the tapes. None takes a word until it is used.

PI           EQU 3.14159265358979324
SQRT2        EQU 1.41421356237309505
GRAVITY      EQU 9.80665                m/s/s
EARTH_RADIUS EQU 6371200.0              m
EARTH_SPIN   EQU 7.292115E-5            radians/s
KNOT         EQU 1852.0/3600            m/s
FOOT         EQU 0.3048                 m

* MISSING stands for a value not reported.
        IF      $FIXED
MISSING      EQU 1                      the last bit alone, so that comparing with it cannot overflow
        ELSE
MISSING      EQU 4294967296.0           2 to the 32nd, exact on every machine
        ENDIF

IF_MISSING MACRO A,TO
        LOAD    A
        FCOMPARE =MISSING
        JEQ     TO
        ENDM
