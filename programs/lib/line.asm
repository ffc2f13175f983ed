* The line that PRINT prints: a character to a word, and the next column to fill, from 0.

CURSOR  DEC     0
LINE    BUFFER  0                       its words follow, so that they are blank when loaded
        DEC     ' '
        REP     1,119
