* The paper's parameters. A scheme is a heading, and then a row for each iteration.

SCHEME_ITERATIONS EQU 0                 the words of the heading
SCHEME_TENTHS     EQU 1                 gamma-t, in tenths of gamma-m
SCHEME_ROWS       EQU 2

ROW_GAMMA_M EQU 0                       the words of a row: gamma-m is in whole degrees
ROW_B       EQU 1
ROW_G       EQU 2
ROW_WORDS   EQU 3

TABLE_2 DEC     4,6.0                   the surface
        DEC     8,0.08,0.20
        DEC     6,0.06,0.40
        DEC     4,0.04,0.60
        DEC     3,0.00,0.80

TABLE_7 DEC     3,5.0                   the upper winds
        DEC     16,0.10,0.20
        DEC     10,0.09,0.30
        DEC     6,0.08,0.40

FIGURE_13 DEC   1,5.0                   an early trial
        DEC     20,0.08,0.10

WIDEST  EQU     20                      of all the gamma-m

* The maximum permissible differences, by iteration: Table 4, and the last column of Table 7.
LIMIT_VALUE        EQU 0                each has one word
PRESSURE_LIMITS    DEC 19.9,15.0,9.9,9.9
TEMPERATURE_LIMITS DEC 19.9,15.0,9.9,9.9
DEWPOINT_LIMITS    DEC 29.9,22.5,15.0,15.0
WIND_LIMITS        DEC 25.0,19.0,12.5,12.5
UPPER_LIMITS       DEC 100.0,90.0,80.0
NO_LIMITS          DEC 1000.0,1000.0,1000.0
