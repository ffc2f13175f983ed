* The 704's drums, and overlays that wait there. A drum holds 2,048 words; a cabinet holds four drums.
*
* COUNT is a constant, and WHERE a word that holds the drum address, such as =0. The macros lose X3.

        LIB     IO

OVERLAY_TAPE EQU 3
OVERLAY_DRUM EQU 1

COPY_WORDS MACRO A,COUNT,WHERE
        LDA     WHERE
        LXA     =COUNT,X3
        CPY     A+COUNT,X3
        TIX     *-1,X3,1
        ENDM

DRUM_READ MACRO A,COUNT,DRUM,WHERE
        RDR     DRUM
        COPY_WORDS A,COUNT,WHERE
        ENDM

DRUM_WRITE MACRO A,COUNT,DRUM,WHERE
        WDR     DRUM
        COPY_WORDS A,COUNT,WHERE
        ENDM

* Move the next overlay of the tape to the drum, at the address that the program names NAME.ON_DRUM.
SHELVE  MACRO   NAME
        READ    NAME,=NAME.WORDS,OVERLAY_TAPE
        DRUM_WRITE NAME,NAME.WORDS,OVERLAY_DRUM,=NAME.ON_DRUM
        ENDM

* Bring an overlay into core. Its variables start afresh.
BRING   MACRO   NAME
        DRUM_READ NAME,NAME.WORDS,OVERLAY_DRUM,=NAME.ON_DRUM
        ENDM
