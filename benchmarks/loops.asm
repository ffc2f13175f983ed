* The two loops of speed.py, in each machine's own instructions: 1,000 times 10,000 passes through five.

FLOATING DEFAULT 1

        IF      FLOATING
XVALUE  EQU     1.5707963
YVALUE  EQU     0.70710678
EXPECTED EQU    XVALUE*YVALUE+0.1
        ELSE
XVALUE  EQU     0O123456701
YVALUE  EQU     0O7654321
EXPECTED EQU    (XVALUE+YVALUE)/2
        ENDIF

        ORG     64
        IF      $CDC3600
START   ENI     999,2
OUTER   ENI     9999,1
INNER   LDA     X
        IF      FLOATING
        FMU     Y
        FAD     Z
        ELSE
        ADD     Y
        ARS     1
        ENDIF
        STA     RESULT
        IJP     INNER,1
        IJP     OUTER,2
        SLS

        ELSE
START   LXA     =1000,2
OUTER   LXA     =10000,1
        IF      FLOATING
INNER   LDQ     X
        FMP     Y
        FAD     Z
        ELSE
INNER   CLA     X
        ADD     Y
        ARS     1
        ENDIF
        STO     RESULT
        TIX     INNER,1,1
        TIX     OUTER,2,1
        HPR
        ENDIF

X       DEC     XVALUE
Y       DEC     YVALUE
Z       DEC     0.1
RESULT  BSS     1
        END     START
