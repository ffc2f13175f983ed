* Equation 2.1.13, the equivalent barotropic equation, for the tendency T of the heights Z in ANALYSIS.
* With m the map factor, d the mesh and differences over one mesh length,
*
*       laplacian T - H T = - J(Z, zeta + f),   where H = mu mu d d / (m m),
*
* and by equation 2.1.9, zeta = (g / f0) (mu mu / H) laplacian Z. On the rim T and zeta are zero.

MU_SQUARED EQU  0.75E-12                per square metre: the coefficient of the equation's last term
F0      EQU     SQRT2*EARTH_SPIN        at 45N
HOUR    EQU     3600.0                  s

CORIOLIS FIELD  POINTS                  per second
H_FIELD FIELD   POINTS
FORCING FIELD   POINTS
TENDENCY FIELD  POINTS                  m an hour
VORTICITY EQU   WORK                    zeta + f

RELAXED EQU     TENDENCY
HELMHOLTZ EQU   1
CUT_CORNER EQU  POLE_I+POLE_J-DIAGONAL
OVER_RELAXATION EQU 1.55
RELAX_TOLERANCE EQU 0.001               m an hour
        LIB     RELAXATION

ROUNDS  DEFAULT 1                       of the reanalysis
RELAXATIONS EQU HOURS+1+(METHOD>0)*ROUNDS
SWEEPS_TAKEN BSS RELAXATIONS

        LIB     COPY_FIELD

READ_GEOMETRY ENTRY
        READ    CORIOLIS,=POINTS
        READ    H_FIELD,=POINTS         m, to begin with
        XSET    X1,0
.POINT  LOAD    =MU_SQUARED*MESH*MESH
        FDIV    H_FIELD(X1)
        FDIV    H_FIELD(X1)
        STORE   H_FIELD(X1)
        NEXT    X1,POINTS,.POINT
.DONE   RETURN

* The relaxation starts from the tendency that was last found.
FIND_TENDENCY ENTRY
.COPY   COPY_FIELD CORIOLIS,VORTICITY
.SOLVE  AT_INNER_POINTS ABSOLUTE_VORTICITY
        AT_INNER_POINTS ADVECTION
        CALL    RELAX
        STORE   .SWEEPS
        INCREASE .FOUND
        XTAKE   X1
        LOAD    .SWEEPS
        STORE   SWEEPS_TAKEN-1(X1)
        RETURN
.SWEEPS BSS     1
.FOUND  DEC     0

ABSOLUTE_VORTICITY ENTRY
        LAPLACIAN ANALYSIS
        FMUL    =GRAVITY*MU_SQUARED/F0
        FDIV    H_FIELD(X1)
        FADD    CORIOLIS(X1)
        STORE   VORTICITY(X1)
        RETURN

* Minus the Jacobian, by centred differences, for one hour: (Zy Vx - Zx Vy) HOUR / 4, with V the vorticity
* and each difference taken over two mesh lengths.
ADVECTION ENTRY
        LOAD    ANALYSIS+ACROSS(X1)
        FSUB    ANALYSIS-ACROSS(X1)
        STORE   .RISE
        LOAD    VORTICITY+UPWARD(X1)
        FSUB    VORTICITY-UPWARD(X1)
        FMUL    .RISE
        STORE   .FIRST_TERM
        LOAD    ANALYSIS+UPWARD(X1)
        FSUB    ANALYSIS-UPWARD(X1)
        STORE   .RISE
        LOAD    VORTICITY+ACROSS(X1)
        FSUB    VORTICITY-ACROSS(X1)
        FMUL    .RISE
        FSUB    .FIRST_TERM
        FMUL    =HOUR/4
        STORE   FORCING(X1)
        RETURN
.RISE   BSS     1
.FIRST_TERM BSS 1
