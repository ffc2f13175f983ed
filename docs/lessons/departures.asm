* Lesson 4: let JNWP analyse departures from 5,500 m. In main.asm of a copy, INCLUDE this file after grid.asm,
* CALL DEPART once the tape has been read, and write RESTORED for each RECORD of a field.

MEAN_LEVEL EQU  5500.0

* NATIVE keeps the machine's own arithmetic here, so that the shifting adds no error of its own.
SHIFT   MACRO   VALUES,COUNT,BY
        NATIVE
        XSET    X1,0
%EACH   IF_MISSING VALUES(X1),%NEXT
        LOAD    VALUES(X1)
        FADD    =BY
        STORE   VALUES(X1)
%NEXT   NEXT    X1,COUNT,%EACH
        ENDNATIVE
        ENDM

DEPART  ENTRY
        SHIFT   FORECAST,POINTS,-MEAN_LEVEL
        SHIFT   HEIGHT,REPORTS,-MEAN_LEVEL
        RETURN

* The output tape gets whole heights. The printed maps and the cards are left as departures.
RESTORED MACRO  VALUES
        SHIFT   VALUES,POINTS,MEAN_LEVEL
        RECORD  VALUES
        SHIFT   VALUES,POINTS,-MEAN_LEVEL
        ENDM
