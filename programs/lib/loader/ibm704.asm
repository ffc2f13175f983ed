* The first card of a self-loading deck. LOAD CARDS puts its first two words in core and starts at 0.
* It then reads absolute row-binary cards, until a card with no words names the start.

        ORG     0
CONTROL LXA     0,4                     these three words copy in the rest of this card,
SUM     CPY     2,4                     and the first two then serve as storage
        TXI     1,4,-1
ZERO    PZE     0
READ    RCD
        CPY     CONTROL
        TRA     CARD
        FAULT   "the deck ended before its transfer card"
        HTR     READ
CARD    CPY     SUM
        LXD     CONTROL,1
        LXD     ZERO,4
        CAL     CONTROL
        STA     COPY
        STA     START
START   TXL     **,1,0
COPY    CAD     **,4
        TXI     *+1,4,-1
        TIX     COPY,1,1
        COM
        ACL     SUM
        COM
        TZE     READ
        FAULT   "a card's checksum is wrong"
        HTR     READ
        END     CONTROL
