* Shuman's nine-point smoother: a quarter of the point, an eighth of each side and a sixteenth of each corner.
* Points on the boundary are left as they are.

SMOOTH  ENTRY
        AT_EACH_POINT NINE_POINTS,1
        AT_EACH_POINT KEEP_SMOOTHED,1
        RETURN

NINE_POINTS ENTRY
        LOAD    ANALYSIS-COLUMNS-1(X1)
        FADD    ANALYSIS-COLUMNS+1(X1)
        FADD    ANALYSIS+COLUMNS-1(X1)
        FADD    ANALYSIS+COLUMNS+1(X1)
        FMUL    =0.5
        FADD    ANALYSIS-COLUMNS(X1)
        FADD    ANALYSIS-1(X1)
        FADD    ANALYSIS+1(X1)
        FADD    ANALYSIS+COLUMNS(X1)
        FMUL    =0.5
        FADD    ANALYSIS(X1)
        FMUL    =0.25
        STORE   WORK(X1)
        RETURN

KEEP_SMOOTHED ENTRY
        LOAD    WORK(X1)
        STORE   ANALYSIS(X1)
        RETURN
