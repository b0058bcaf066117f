"""The tuned numbers of `auto`, each with its reason. They change how soon it converges, and not whether.

A number stays only if some kind of problem is lost or slower without it. Halvings, doublings and guards
against overflow are not tuned, and stand where they are used.
"""

# Accepting a point

# A proposal must be below this share of the record. Any share below 1 keeps the guarantee.
RECORD = 0.99
# Where F is flat, a Newton step can go far astray at no cost in merit, and the way back is long. So a point
# that is this many times as large as the iterate must reach the second share of the record.
FAR, FAR_RECORD = 10, 0.01
# A point this many times as large as the start may be on a ray. It is, if its residual is below the first
# share of its rounding error, and that error is above the second share of F at the start.
RAY, RAY_RESIDUAL, RAY_NOISE = 1e6, 0.01, 1e-5
# After this many iterations with no record, the record may be at the rounding floor, so the driver is asked.
IDLE = 15
# It is asked about the start too, if a natural step would move that by less than this share.
WARM = 1e-7

# The first-order phases

# The line search's μ. Any value below 1 brings each step nearer to every solution.
MU = 0.9
# The step doubles after it has used less than the first share of μ, and creeps up below the second.
EASY, COMFORTABLE, CREEP = 0.1, 0.7, 1.1
# A run of Anderson steps has paid off if it gains this much. It ends after this many trials with no record,
# and one more for each pair in its memory.
GAIN, TRIALS = 0.1, 10
# A run is abandoned at this many times the record. Anderson learns from the steps that overshoot.
BLOW_UP = 1e8
# Extragradient gets this much longer after each run that does not pay off, and at least half of its steps.
LONGER = 1.2
# Halpern's iteration gets this many times the steps that extragradient, or its own last halving, took.
HALPERN_PATIENCE = 4
# Its step is this share of 1/L, where L comes from so many steps of the power method, of this relative size.
# That can miss a steep direction, so it is at most the last number times the line search's step.
HALPERN_STEP, POWER_STEPS, POWER_PROBE, HALPERN_STRETCH = 0.95, 15, 1e-5, 5
# The memory stops growing at this many stored numbers, which is 256 MB.
MAX_STORED = 2**25
# Extragradient never raises a monotone problem's residual by this much.
DIVERGENCE = 1e14

# Units

# The first step comes from a probe that moves x by this share. Zero has no size, so there the probe is
# stretched or shrunk by the factor, a few times, until F changes by a share of itself within the range.
FIRST_PROBE, PROBE_FACTOR, PROBE_TRIES, CLEAR_CHANGE = 1e-3, 1e4, 8, (1e-9, 1e3)
# An operator that hardly changes, as in a linear program, is given this slope relative to its size.
FLATTEST = 1e-6
# Between these steps, the problem's own residual, whose step is 1, is a fair merit.
ORDINARY_STEPS = 1e-5, 1e5
# The units may change once after each of these iterations, if this many times as many seem to remain. The
# guarantee needs an end to it. Before `WORTH_PROBING`, only a scale or a Jacobian at hand is used.
RESCALINGS, SLOW, WORTH_PROBING = (60, 400, 3000, 20_000), 3, 200
# A sparse or a dense Jacobian with more entries than this is probed, because a copy would cost more.
LARGEST_COPY, LARGEST_DENSE_COPY = 10**7, 10**5
# The last sweeps take more probes, so that their noise does not become the scale. This is their size.
PROBES_PER_SWEEP, PROBE = (3, 3, 3, 3, 3, 4, 8, 20), 1e-6
# New units cost a restart, so they must differ by this much. An estimate must differ more than its noise.
LEAST_CHANGE, LEAST_ESTIMATED_CHANGE = 4, 30
# The sections of a product go this part of the way to balance, in logarithms. The whole way suits saddle
# points, and half of it blocks that are loosely coupled. A section counts as moving by at least this share.
BALANCE, LEAST_MOVE = 0.6, 1e-3

# When the second-order phase begins

# Progress is first reviewed after so many iterations, or fewer if the problem offers a Newton point, and then
# each time that the count has grown by this share.
FIRST_REVIEW, SHORTEST_WAIT, REVIEW_GROWTH = 24, 3, 0.2
# Nothing that needs a matrix is cheaper than this many iterations, so until then SciPy is not imported.
FEWEST = 110
# It begins once the first-order phases have cost a share of it, if the rest looks dearer still. The share is
# smaller if the rest looks many times as dear.
SHARE, SMALL_SHARE, MANY = 0.7, 0.25, 5
# A library that solves a program has no use for first-order steps, so it counts as having had this many.
HEAD_START = 200
# A problem's own Newton point comes before everything else if it costs no more evaluations than this.
AT_ONCE = 12
# In microseconds, what a last attempt may cost when nothing else is left.
LAST_RESORT = 6e7
# The search for a proof that there is no solution may cost as much as the solve has, and at least this.
LEAST_SIDE_SEARCH = 1e5

# What things cost, in microseconds. It is a model and not a clock, so that a solve is repeatable

# Python's share of a first-order iteration, of setting up the second-order phase, and of each of its steps.
ITERATION, SET_UP, STEP = 10, 400, 150
# The steps that an attempt tends to take. Each makes about this many products with the Jacobian.
STEPS_WITH_BOUNDS, STEPS_WITHOUT, PRODUCTS = 10, 4, 5
# Entries per microsecond: of a dense and a sparse product, of an operator not yet seen, and of a vector.
DENSE_PRODUCT, SPARSE_PRODUCT, UNSEEN_PRODUCT, VECTOR = 4000, 1000, 200, 1500
# The same for assembling a dense system, a sparse one and the blocks of cones, and the unknowns of a step.
DENSE_ASSEMBLY, SPARSE_ASSEMBLY, CONE_ASSEMBLY, UNKNOWNS = 150, 50, 4, 10
# And the entries that a pivot of the simplex method passes over.
PIVOTING = 150
# Multiplications per microsecond in a factorisation.
DENSE_RATE, SPARSE_RATE = 12_000, 1500
# Near a time limit, the machine is taken to be this many times slower than the model.
SLOWER = 2
# A system up to the first size is dense. Up to the second, its fill is guessed, which costs less.
ALWAYS_DENSE, GUESSED = 48, 300
# For memory's sake: the largest dense system, the largest that is made dense though it is given sparse, and
# a sparse one's entries and multiplications.
MAX_DENSE, NEVER_DENSE, MAX_ENTRIES, MAX_WORK = 6000, 3000, 10**7, 3e11

# Newton steps

# They end after so many that do not halve the gap. An affine problem's active set is soon right, or never.
PATIENCE, SHORT_PATIENCE, NEWTON_STEPS = 8, 2, 100
# The halvings of a step, here and in the interior.
BACKTRACKS = 12
# A step shorter than this share adds a proximal term, which begins at this size and changes by this factor.
SHORT_STEP, FIRST_DAMPING, DAMPING_FACTOR = 0.2, 1e-5, 10
# A cone's flat directions are not coordinates, so they cannot be pinned, only made this stiff.
STIFF = 1e8
# An active set leaves zeros on the diagonal of a saddle point, which no barrier fills.
LEAST_PIVOT = 1e-7
# The relative accuracy of a Newton step, which must give the last digits, and that of an interior one.
NEWTON_ACCURACY, INTERIOR_ACCURACY = 1e-10, 1e-8
# A gap of this share of the point may be all that rounding allows, so the driver is asked.
SETTLED = 1e-9
# An attempt chooses new units if some have changed by this factor against others, up to so many times.
OUTLIVED, CHOICES_OF_UNITS = 100, 4
# The common size of the variables in those units is at most this many times their median.
ABOVE_MEDIAN = 10
# A problem's own Newton points may raise the merit by this factor over the worst of the last few, as they do
# on the way into a narrow valley. They end after so many steps that do not gain this share.
OFFERED_RISE, OFFERED_MEMORY, OFFERED_PATIENCE, OFFERED_GAIN = 10, 4, 5, 0.9

# Interior points

# They end after so many steps that together gain less than half, or when μ is at the square of rounding.
INTERIOR_PATIENCE, INTERIOR_STEPS, LEAST_MU = 20, 150, 1e-22
# Below this share of its first value, an imbalance of forces is rounding, and its changes are no progress.
BALANCED = 1e-12
# The share of the way to the boundary that a step takes.
BOUNDARY = 0.99
# A start is moved inside by 1 in scaled units, but by less if F is curved.
CURVED_MARGIN = 0.1
# μ and the imbalance of forces keep within this factor of each other's progress, or curvature would jam the
# steps at the boundary. A bound that is this many margins away also begins with a weaker force.
PACE = 10
# An active-set finish is first tried when μ has fallen this far and the gap is this small, and again after
# each further fall of this size.
FINISH, FINISH_GAP, FINISH_AGAIN = 1e-6, 0.1, 0.01
# PIQP is not begun unless there is time for this many steps.
FEWEST_LIBRARY_STEPS = 10

# Differences

# The relative step for an affine operator, where a long one loses the fewest digits.
LONG = 0.25
# A Jacobian with no more than this many diagonals on each side takes a few evaluations at any size. Two
# probes with these periods, which are primes above the widest band, find out.
HALF_WIDTHS, PERIODS = (0, 1, 2, 4, 8), (37, 41)
# Others take an evaluation for each column, and are given up beyond these numbers of columns and of entries.
MAX_COLUMNS, MAX_COLUMNS_OFF_A_BOX, MAX_DIFFERENCES = 5000, 1000, 10**6
# A caller's Jacobian is wrong if it mispredicts steps of each of these relative sizes by this share.
CHECK_STEPS, MISPREDICTION = (1e-6, 1e-4, 1e-8), 1e-2
# F is taken as affine if it bends by less than the first share, and while it keeps within the second.
STRAIGHT, STILL_STRAIGHT = 1e-12, 1e-6
