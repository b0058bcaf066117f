"""Every tuned number of `termination`, with its reason. The relative tolerance is `Problem.relative_tol`."""

# The rule. A residual of this size is small, whatever rounding would explain.
RESIDUAL = 1e-8
# The rounding errors that a row may hold: the operator's own, and those of the steps that led to x.
ROUNDINGS = 32
# What a set's multiplier counts for among a row's terms. A toll on all of a simplex's options says nothing of
# x, but on a ball the multiplier may be all that a row has.
MULTIPLIER = 1e-6
# A point may be far out on a ray if it is OUTGROWN times as long as the start, and the terms of some row
# are GROWTH times as large.
OUTGROWN, GROWTH = 2, 10
# A point passes narrowly if it would fail with a tolerance this many times as strict.
NARROW = 10

# Probes. They move each variable by this share of itself: short for a derivative, and long beside rounding.
PROBE = 1e-6
# The terms of a row can cancel in one probe, but hardly in this many.
PROBES = 4
# Further probes, and proposals, are spent only on a point that is within this share of its terms.
NEAR = 1e-4
# The step that finds a set's multiplier, as a share of the step that would move x by its own size.
SHORT = 1e-3
# The point is moved by that step, unless its residual then grows this many times.
SPOILS = 10
# A remainder of this many standard deviations of the operator's noise is still noise.
DEVIATIONS = 16
# Values at one point may differ by this share of the terms, as those of an inner solver do. It is well below
# PROBE, because a probe takes noise for a slope, and so finds terms that are 1/PROBE times the noise.
HARMLESS = 1e-7
# A random operator may repeat itself by chance, so a value of zero or a narrow pass is asked for this often.
REPEATS = 8

# Proposals. An entry may be a stray from zero if it is below this share of its start, or of larger entries.
STRAY = 1e-2
# The widest gaps between the entries' sizes that are tried as the line below which all are zero.
GAPS = 2
# The steps that mend rows which a method cannot see. Each gains up to ten digits.
CORRECTIONS = 4

# The loop. Iterates that move by less than this share of themselves may be as good as rounding allows.
AT_REST = 1e-9
# The first wait between checks for that, in iterations, and the longest, which is also that for a stall.
FIRST_WAIT, LONGEST_WAIT = 10, 1000
# A point that passes is improved on while its estimated error is large. That error is relative to x, or to
# this many times its way from the start, whichever is less.
LONGER_WAY = 100
# The method then has so many iterations for each further digit, and this share of those so far.
PATIENCE, PATIENCE_SHARE = 300, 0.05
# It aims at the residual r × max(tolerance / error, LEAST_SHARE) / ERROR_MARGIN, where r is the present one.
LEAST_SHARE, ERROR_MARGIN = 0.01, 2
# After a small residual has failed, the goal falls by this power of the factor by which the point missed,
# and by this margin. A miss counts as no wider than this.
MISS_POWER, MISS_MARGIN, WIDEST_MISS = 1.5, 5, 1e6
# A residual that grows this many times has diverged.
DIVERGENCE = 1e20
# A method that samples coordinates stands still until it draws one that matters, so it gets this many sweeps.
IDLE_SWEEPS = 30
# With more variables and rows than this, a projection is slower and less exact than the solve.
LARGEST_PROJECTION = 1000
# A constraint that is met to this share of x would be met no better after a projection.
EXACT = 1e-13

# The message. Two points disprove monotonicity if ⟨ΔF, Δx⟩ is below this share of −Σ|ΔF_i Δx_i|.
CLEARLY = 1e-3
# How far apart they are, as shares of x. A longer step is tried only where F is flat.
REACHES = (1e-3, -1e-3, 1.0, -1.0, 30.0, -30.0, 1e3, -1e3)
# With at most this many variables, each is also moved alone.
FEW_VARIABLES = 20
# Where Σ|ΔF_i Δx_i| is below this share of ‖ΔF‖‖Δx‖, its terms are rounding, and their signs prove nothing.
ORTHOGONAL = 1e-6
# F is tried at these multiples of the way that x has come, to see whether it fades.
FURTHER = (1.0, 1e3)
# Once time is up, F is probed for a fault only if the solve made this many evaluations. Probes take dozens.
DWARFS_PROBES = 500
