"""Every tuned number of `termination`, with its reason. The relative tolerance is `Problem.relative_tol`.

A *row* is a component of F. Its *terms* are the size of the quantities that are added up to give it. They are
estimated by *probes*, which are evaluations of F at points near x.
"""

# The rule

# A residual up to this size is small enough. A larger one passes only if rounding explains it.
RESIDUAL = 1e-8
# A row may be off by this many rounding errors: the operator's own, and those of the steps that led to x.
ROUNDINGS = 32
# A solve with multipliers leaves up to this many, of the largest variable, in all the others. No point is
# improved beyond as many of its own size.
DUST = 1000
# The weight of a set's multiplier among a row's terms. It is small because a constant added to every row on a
# simplex changes the multiplier and not x. It is not zero, because on a ball a row may have no other term.
MULTIPLIER = 1e-6
# A point is suspected of running off along a ray if its norm is OUTGROWN times the start's, and the terms of
# some row have grown GROWTH times.
OUTGROWN, GROWTH = 2, 10
# A point passes narrowly if it would fail with a tolerance this many times as strict.
NARROW = 10

# Probes

# A probe moves each variable by this share of itself: short enough for a derivative, and far above rounding.
PROBE = 1e-6
# The number of probe directions. The terms of a row can cancel along one, but hardly along all.
PROBES = 4
# Further probes and proposals are spent only on a point whose residual is below this share of its terms.
NEAR = 1e-4
# A short projected step finds a set's multiplier. It is this share of the step that would move x by ‖x‖.
SHORT = 1e-3
# The end of that short step is judged in place of x, unless its residual is this many times larger.
SPOILS = 10
# A row's residual counts as noise up to this many standard deviations of the operator's noise.
DEVIATIONS = 16
# Repeated values of F at one point may differ by this share of the terms, as those of an inner solver do. It
# is well below PROBE, because a probe takes noise for a slope, and so finds terms of noise / PROBE.
HARMLESS = 1e-7
# A random operator may repeat a value by chance, so F is evaluated this many times where it is zero or where
# the point passes narrowly.
REPEATS = 8

# Proposals: nearby points that may pass where x fails

# An entry is tried at zero if it is below this share of its value at the start, or of the larger entries.
STRAY = 1e-2
# With the entries sorted by size, this many of the widest gaps are tried as the cut-off below which all are
# set to zero.
GAPS = 2
# The most steps that correct rows too small to show in a method's residual. Each gains up to ten digits.
CORRECTIONS = 4

# Evidence that a root is near

# A point whose error is estimated above this share of its size is no answer.
LARGE_ERROR = 1e-3
# Newton's correction takes an evaluation for each variable, and an SVD that costs about n³ / SVD_WORK cheap
# evaluations. It is always computed for up to FEW_COLUMNS variables, and never for more than MOST_COLUMNS.
FEW_COLUMNS, MOST_COLUMNS, SVD_WORK = 100, 500, 5000
# A large correction is taken, up to this many times.
NEWTON_STEPS = 8
# A difference is taken again, up to REFITS times in all, if its step was MISFIT times too short or too long.
# No step exceeds the share LONGEST_DIFFERENCE of the largest variable, or of 1.
REFITS, MISFIT, LONGEST_DIFFERENCE = 4, 30, 1e-2
# A problem's own Jacobian is used if it predicts a probe to within this share of each row's change.
MISPREDICTION = 1e-5
# A slight slope is measured over a step of up to this many units of the variables.
LONGEST_WEAK_STEP = 0.5
# A residual that no slope can remove rules out a root if it is above this many rounding errors. That is
# many, since the terms do not show the rounding of constants, as in a least-squares fit with a large misfit.
INCONSISTENT = 1e4
# F has faded where it, or its terms, are below this share of what they were at the start of the way.
FADED = 1e-4
# Towards a root of multiplicity m, three digits cost 1000^(1/m) times less way than the three before. Towards
# an asymptote that factor is at most 1 for a power or an exponential, and below 2 for a double exponential.
# BISECTIONS steps find each of those places to the last digit.
CHEAPER_DIGITS, BISECTIONS = 2.5, 60
# Shares of the way, at which F is evaluated on both sides of x, just beyond it, and far beyond it.
BRACKET, JUST_BEYOND, FURTHER = (1e-3, 1e-2, 1e-1, 0.5), (1e-5, 1e-4, 1e-3), (1e1, 1e2, 1e4, 1e8, 1e16, 1e32)

# When the loop checks, goes on and gives up

# An iterate that moves by less than this share of itself is checked, since rounding may allow no better.
AT_REST = 1e-9
# The first and the longest wait between those checks, in iterations. Checks for a stall use the longest.
FIRST_WAIT, LONGEST_WAIT = 10, 1000
# A point that passes is improved while its estimated error is above the tolerance, or above this many times
# the tolerance as a share of the way from the start.
LONGER_WAY = 100
# For each further digit, the method gets PATIENCE iterations plus PATIENCE_SHARE of those so far.
PATIENCE, PATIENCE_SHARE = 300, 0.05
# Its next goal is the present residual × max(tolerance / error, LEAST_SHARE) / ERROR_MARGIN.
LEAST_SHARE, ERROR_MARGIN = 0.01, 2
# If a point with a small residual fails the rule by a factor m, the next goal is that residual divided by
# MISS_MARGIN × min(m, WIDEST_MISS) ** MISS_POWER.
MISS_POWER, MISS_MARGIN, WIDEST_MISS = 1.5, 5, 1e6
# A solve has diverged when its residual has grown this many times.
DIVERGENCE = 1e20
# A method that samples coordinates stands still until it draws one that matters. So it has stalled only after
# this many times n iterations.
IDLE_SWEEPS = 30
# An answer is not projected onto a polyhedron with more variables and rows than this, because the projection
# would be slower and less exact than the solve.
LARGEST_PROJECTION = 1000
# A constraint that is met to this share of x would be met no better after a projection.
EXACT = 1e-13

# The message of a failed solve

# Two points disprove monotonicity if ⟨ΔF, Δx⟩ is below this share of −Σ|ΔF_i Δx_i|.
CLEARLY = 1e-3
# The distances between those two points, as shares of x. A longer one is tried only where F is flat.
REACHES = (1e-3, -1e-3, 1.0, -1.0, 30.0, -30.0, 1e3, -1e3)
# With at most this many variables, monotonicity is also tested along each coordinate.
FEW_VARIABLES = 20
# Where Σ|ΔF_i Δx_i| is below this share of ‖ΔF‖‖Δx‖, its terms are rounding, and their signs prove nothing.
ORTHOGONAL = 1e-6
# A diagnosis takes dozens of evaluations. After a time limit, only a solve that made this many gets one.
DWARFS_PROBES = 500
