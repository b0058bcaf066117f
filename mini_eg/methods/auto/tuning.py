"""The tuned numbers of `auto`, each with its reason. They affect its speed, and not whether it converges.

A number stays only if some kind of problem fails or is slower without it. Halvings, doublings and guards
against overflow are not tuned, and stand where they are used.

The *merit* is the residual by which `Search` compares points, and the *record* is the lowest merit so far.
"""

# Accepting a point

# A proposed point is accepted if its merit is below this share of the record. Any share below 1 keeps the
# guarantee of convergence.
RECORD = 0.99
# Where F is flat, a Newton step can go far astray without raising the merit. So a point whose norm is over
# FAR times the iterate's is accepted only below FAR_RECORD times the record.
FAR, FAR_RECORD = 10, 0.01
# Far out on a ray, rounding can fake a small residual. A point over RAY times as large as the start is
# rejected if its residual is below RAY_RESIDUAL times its rounding error, and that error is above RAY_NOISE
# times ‖F‖ at the start.
RAY, RAY_RESIDUAL, RAY_NOISE = 1e6, 0.01, 1e-5
# After this many iterations with no new record, rounding may allow no better one. The driver is then asked to
# apply the stopping rule to the best point.
IDLE = 15
# The driver also checks the start, if a step of the estimated size would move it by less than this share.
WARM = 1e-7

# The first-order phases

# The line search accepts a step t if t‖ΔF‖ ≤ MU‖Δx‖. With any value below 1, each step nears every solution.
MU = 0.9
# The step size doubles if t‖ΔF‖/‖Δx‖ is below EASY × MU, and grows by CREEP if below COMFORTABLE × MU.
EASY, COMFORTABLE, CREEP = 0.1, 0.7, 1.1
# A run of Anderson steps is a success if it cuts the record to GAIN times its value. The run ends after
# TRIALS trials with no new record, plus one for each secant pair in its memory.
GAIN, TRIALS = 0.1, 10
# A run of Anderson or Halpern steps is abandoned when its merit is this many times the record. The bound is
# loose, because steps that overshoot still give Anderson useful secant pairs.
BLOW_UP = 1e8
# After a failed Anderson run, the extragradient phase grows by this factor, and takes at least half as many
# steps as the failed run took evaluations.
LONGER = 1.2
# Halpern's iteration must halve the record within this many times the steps of the last extragradient phase,
# or of its own last halving.
HALPERN_PATIENCE = 4
# Halpern's step size is HALPERN_STEP / L. L is estimated by POWER_STEPS steps of the power method, with
# differences of relative size POWER_PROBE. The estimate can miss a steep direction, so 1/L is capped at
# HALPERN_STRETCH times the line search's step size.
HALPERN_STEP, POWER_STEPS, POWER_PROBE, HALPERN_STRETCH = 0.95, 15, 1e-5, 5
# Anderson's memory stops growing at this many stored numbers, which is 256 MB.
MAX_STORED = 2**25
# `auto` gives up when the merit has grown by this factor, which extragradient never causes if F is monotone.
DIVERGENCE = 1e14

# Units

# The first step size is estimated from a difference that moves x by the share FIRST_PROBE. At x = 0 there is
# no scale to go by, so the move is multiplied or divided by PROBE_FACTOR, in up to PROBE_TRIES tries, until
# the relative change in F lies within CLEAR_CHANGE.
FIRST_PROBE, PROBE_FACTOR, PROBE_TRIES, CLEAR_CHANGE = 1e-3, 1e4, 8, (1e-9, 1e3)
# That estimate takes F to change by at least this share of ‖F‖, since in a linear program it may not change.
FLATTEST = 1e-6
# The problem's own residual assumes a step size of 1. It is the merit if the estimate lies in this range.
ORDINARY_STEPS = 1e-5, 1e5
# The variables may be rescaled once after each iteration count in RESCALINGS, if SLOW times as many
# iterations seem to remain. The guarantee of convergence needs the list to be finite. Before iteration
# WORTH_PROBING, rescaling needs a scale or a Jacobian that is already known.
RESCALINGS, SLOW, WORTH_PROBING = (60, 400, 3000, 20_000), 3, 200
# To rescale, a sparse or a dense Jacobian is copied up to these numbers of entries. A larger one is estimated
# from random differences, which costs less.
LARGEST_COPY, LARGEST_DENSE_COPY = 10**7, 10**5
# The random differences in each sweep of equilibration, and their relative size. The last sweeps take more,
# so that sampling noise does not end up in the scale.
PROBES_PER_SWEEP, PROBE = (3, 3, 3, 3, 3, 4, 8, 20), 1e-6
# Rescaling costs a restart, so the new scale must differ from the old by the factor LEAST_CHANGE. An
# estimated scale is noisy, and must differ by LEAST_ESTIMATED_CHANGE.
LEAST_CHANGE, LEAST_ESTIMATED_CHANGE = 4, 30
# Each section of a product set is rescaled by its relative movement to the power BALANCE. A power of 1 suits
# saddle points, and 0.5 suits loosely coupled blocks. A relative movement counts as at least LEAST_MOVE.
BALANCE, LEAST_MOVE = 0.6, 1e-3

# When the second-order phase begins

# Progress is first reviewed after FIRST_REVIEW iterations, or after SHORTEST_WAIT if the problem offers a
# Newton point. It is reviewed again whenever the count has grown by the share REVIEW_GROWTH.
FIRST_REVIEW, SHORTEST_WAIT, REVIEW_GROWTH = 24, 3, 0.2
# No second-order attempt costs less than this many iterations, so a smaller budget does not import SciPy.
FEWEST = 110
# An attempt begins once the first-order phases have spent SHARE of its cost, if finishing with them looks
# dearer than the attempt. SMALL_SHARE is enough if finishing looks MANY times as dear.
SHARE, SMALL_SHARE, MANY = 0.7, 0.25, 5
# A linear or quadratic program goes to a library, which gains nothing from first-order steps. So this many
# iterations count as spent from the outset.
HEAD_START = 200
# A problem's own Newton point is tried first if it costs at most this many evaluations.
AT_ONCE = 12
# A full Newton step on a small equation costs about as much as this many evaluations, beside its differences.
PLAIN_STEP = 10
# The most that a second-order attempt may cost, in microseconds, once the first-order phases have given up.
LAST_RESORT = 6e7
# The search for a certificate of infeasibility may cost as much as the solve so far, or this many
# microseconds if that is more.
LEAST_SIDE_SEARCH = 1e5

# The cost model, in microseconds. Costs are modelled and not timed, so that a solve is repeatable

# Python's overhead for a first-order iteration, for setting up the second-order phase, and for each of its
# steps.
ITERATION, SET_UP, STEP = 10, 400, 150
# The usual number of steps in an attempt, with and without bounds, and of Jacobian products in each step.
STEPS_WITH_BOUNDS, STEPS_WITHOUT, PRODUCTS = 10, 4, 5
# Entries handled per microsecond by a dense product, a sparse product, an operator whose matrix is not yet
# known, and a pass over a vector.
DENSE_PRODUCT, SPARSE_PRODUCT, UNSEEN_PRODUCT, VECTOR = 4000, 1000, 200, 1500
# Entries assembled per microsecond for a dense system, a sparse system and the blocks of cones. UNKNOWNS is
# the number of unknowns that a step updates per microsecond.
DENSE_ASSEMBLY, SPARSE_ASSEMBLY, CONE_ASSEMBLY, UNKNOWNS = 150, 50, 4, 10
# Entries that a pivot of the simplex method passes over per microsecond.
PIVOTING = 150
# Multiplications per microsecond in a factorisation.
DENSE_RATE, SPARSE_RATE = 12_000, 1500
# Near a time limit, the machine is taken to be this many times slower than the model.
SLOWER = 2
# A system with up to ALWAYS_DENSE unknowns is factored as dense. Up to GUESSED unknowns, the work of a sparse
# factorisation is guessed from the number of entries, which is cheaper than counting the fill.
ALWAYS_DENSE, GUESSED = 48, 300
# Limits that bound memory: the unknowns of a dense system, the unknowns of a sparse system that is made
# dense, and the entries and the multiplications of a sparse factorisation.
MAX_DENSE, NEVER_DENSE, MAX_ENTRIES, MAX_WORK = 6000, 3000, 10**7, 3e11

# Newton steps

# Newton's method ends after PATIENCE steps that do not halve the residual, or after NEWTON_STEPS in all. An
# affine problem gets SHORT_PATIENCE at first, because its active set is found soon or not at all.
PATIENCE, SHORT_PATIENCE, NEWTON_STEPS = 8, 2, 100
# The most times that a Newton or an interior-point step is halved.
BACKTRACKS = 12
# A step that is cut below the share SHORT_STEP adds a proximal term. Its weight begins at FIRST_DAMPING, and
# rises or falls by DAMPING_FACTOR.
SHORT_STEP, FIRST_DAMPING, DAMPING_FACTOR = 0.2, 1e-5, 10
# An active direction of a cone is not a coordinate, so it cannot be fixed. It gets a penalty of this weight.
STIFF = 1e8
# The regularisation of a Newton system. A saddle point has zeros on its diagonal, and no barrier fills them.
LEAST_PIVOT = 1e-7
# The relative accuracy of the linear solve in a Newton step, which must give the last digits, and in an
# interior-point step.
NEWTON_ACCURACY, INTERIOR_ACCURACY = 1e-10, 1e-8
# A residual below this share of the point's norm may be all that rounding allows, so the driver checks it.
SETTLED = 1e-9
# An attempt starts again with a new scaling if some scales have changed by the factor OUTLIVED against
# others. It uses at most CHOICES_OF_UNITS scalings.
OUTLIVED, CHOICES_OF_UNITS = 100, 4
# The typical size of the scaled variables is capped at this many times their median, to discount outliers.
ABOVE_MEDIAN = 10
# A problem's own Newton point may have OFFERED_RISE times the worst of the last OFFERED_MEMORY merits, as
# happens on the way into a narrow valley. The phase ends after OFFERED_PATIENCE steps in a row that do not
# get below OFFERED_GAIN times its best merit.
OFFERED_RISE, OFFERED_MEMORY, OFFERED_PATIENCE, OFFERED_GAIN = 10, 4, 5, 0.9

# Interior points

# The interior-point method ends when INTERIOR_PATIENCE steps together gain less than half, after
# INTERIOR_STEPS steps, or when the barrier parameter μ is below LEAST_MU times its first value.
INTERIOR_PATIENCE, INTERIOR_STEPS, LEAST_MU = 20, 150, 1e-22
# Below this share of its first value, the dual residual is rounding error, and a fall in it is no progress.
BALANCED = 1e-12
# The share of the way to the boundary that a step takes.
BOUNDARY = 0.99
# The start is moved this far inside the set, in scaled units, if F is not affine. Otherwise it is moved by 1.
CURVED_MARGIN = 0.1
# μ and the dual residual fall at rates within this factor of each other, or a nonlinear F would jam the steps
# at the boundary. A bound that is over this many margins away also begins with a smaller multiplier.
PACE = 10
# Newton steps first try to finish the solve when μ has fallen by the factor FINISH and the residual is below
# FINISH_GAP. They try again whenever μ has fallen by a further FINISH_AGAIN.
FINISH, FINISH_GAP, FINISH_AGAIN = 1e-6, 0.1, 0.01
# PIQP is not begun unless there is time for this many steps.
FEWEST_LIBRARY_STEPS = 10

# Differences

# The relative step of a difference for an affine operator, where a long step loses the fewest digits.
LONG = 0.25
# A banded Jacobian takes a few evaluations at any size. HALF_WIDTHS are the numbers of diagonals on each side
# that are tried. Two probes detect the band, with PERIODS that are primes above the widest band.
HALF_WIDTHS, PERIODS = (0, 1, 2, 4, 8), (37, 41)
# Any other Jacobian takes an evaluation for each column. It is not formed beyond these numbers of columns, on
# a box and on other sets, or beyond MAX_DIFFERENCES entries.
MAX_COLUMNS, MAX_COLUMNS_OFF_A_BOX, MAX_DIFFERENCES = 5000, 1000, 10**6
# A caller's Jacobian is rejected if, at each relative step in CHECK_STEPS, it mispredicts the change in F by
# the share MISPREDICTION.
CHECK_STEPS, MISPREDICTION = (1e-6, 1e-4, 1e-8), 1e-2
# F is taken as affine if it departs from a straight line by less than the share STRAIGHT, and for as long as
# its Jacobian predicts it to within STILL_STRAIGHT.
STRAIGHT, STILL_STRAIGHT = 1e-12, 1e-6
