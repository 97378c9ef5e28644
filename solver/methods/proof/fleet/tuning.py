"""The numbers that steer the proof for fleets. None of them bears on whether a bound is valid."""

MOST_CUSTOMERS = 200
# Up to this many customers, a node is closed by enumeration, whose tables have 2^n rows.
MOST_ENUMERATED = 14

# So many of its latest routes are the first columns.
SEEDS = 3_000

# Memory. A label takes about 150 bytes, a cell of the time buckets 4, and a node 10 for each cut
# and customer.
MOST_LABELS = 1_500_000
MOST_CELLS = 64_000_000
MOST_COLUMNS = 9_000
MOST_NODES = 1_000

# A day has at least this many blocks of buckets. If it would need more than the most, it has none.
FEWEST_BLOCKS, MOST_BLOCKS = 40, 1_000
# Buckets get so many levels of load once the heaviest trips of a type's routes pass the last level
# by this share on average. A block then has a bucket for every so many levels, in place of 16.
LEVELS, OVERLOAD, LEVELS_A_BUCKET = 32, 0.25, 8
# They get so many once a node with whole counts closes less than this share of its gap.
FINE_LEVELS, SLOW = 64, 0.25
# The most levels to a route's load, where there are no buckets of time.
LEVELS_WITHOUT_CLOCK = 256
# The marks in a type's day, by which its routes' starts and ends are told.
MARKS = 30
# The others in a customer's first ng-neighbourhood, and the most that buckets and labels remember.
FIRST_NEIGHBOURS, NEIGHBOURS_IN_BUCKETS, MOST_NEIGHBOURS = 3, 6, 19
# Buckets with levels of load start again from so many neighbours, and may grow to the second
# number. Memory must have room for the third number of states for each customer.
NEIGHBOURS_WITH_LOAD, MOST_WITH_LOAD, FEWEST_STATES = 1, 8, 8
# A round adds up to so many states to a type. Each must take from the LP, in prizes for second
# visits, this share of the plan's cost divided by the states that there already are.
NEW_STATES, WORTH_OF_STATES = 150, 0.6
# Each round forbids so many cycles of a route.
CYCLES_A_ROUTE = 4

# A tighter relaxation is given up if its first pricing takes more labels than a budget, or a later
# one this multiple of it. The budget doubles each time the tree has taken so many more steps.
FIRST_BUDGET, BEARABLE, STEPS_TO_DOUBLE = 4_000, 8, 40
# So many comparisons between labels count as one more label.
COMPARISONS_A_LABEL = 500
# Enumeration gets this many labels while the fleet's mix is fractional, and all of them after.
TRIAL_LABELS = 60_000
# A small problem's labels do without time buckets up to the first number. When pricing takes more
# than the second, it tries to list every route within the third.
LABELS_WITHOUT_BUCKETS, DEAR_LABELS, ALL_LABELS = 10_000, 40_000, 400_000
# Labels look first for routes within these shares of the way from their completion bound to the
# reduced cost that is wanted.
THRESHOLD_SHARES = (0.15, 0.3, 0.55)
# Heuristic pricing goes on from a customer only to so many others.
SUCCESSORS = 10

# The columns that one pricing gives.
COLUMNS_FROM_BUCKETS, COLUMNS_FROM_LABELS = 10, 40
# Buckets trace each once for each of these noises, which are shares of a customer's mean prize.
STRAYING = (0, 0.015, 0.04)
# An LP starts with so many of each type, and restarts after so many new.
KNOWN_COLUMNS, MOST_NEW_COLUMNS = 500, 3_000

# The weight of the best duals so far, against the LP's latest.
SMOOTHING = 0.5
# The dual of a customer whom the LP leaves out first moves by this share of the mean cost of a
# customer. The duals of trips and limits, and those of many customers together, by these multiples.
WIDTH, WIDTH_FOR_TRIPS, WIDTH_FOR_LIMITS, WIDTH_TOGETHER = 0.2, 30, 300, 0.3
# Customers move together if their windows open after these shares of the others'.
TIMES_OF_DAY = (0, 0.15, 0.6, 0.85)
# The width stretches when a step gains this share of its promise, and shrinks when it gains
# nothing. It grows by the last factor when it holds the LP back.
GOOD_STEP, STRETCH, SHRINK, WIDENING = 0.35, 1.4, 0.8, 2
# An LP whose rows lack no more than this, for each customer and times the tail, is good enough.
STRAIN = 0.13
# While there is no bound, labels price exactly after so many rounds, in case time runs out.
ROUNDS_WITHOUT_BOUND = 20
# Column generation stops when it could close no more than this share of the gap that is left.
# A poor plan must not make it careless, so no gap counts as wider than the second number.
TAIL, WIDEST_GAP = 0.15, 0.2
# The tail halves whenever a node stalls, down to one part in so many.
MOST_CARE = 8
# Where enumeration follows, it stops this share of the plan's cost short.
LEFT_TO_ENUMERATION = 0.01
# A node waits once it leads the next by this share of that one's gap, unless the gap is this small.
LEAD, NEARLY_CLOSED = 0.25, 0.005

# A cut is added if it is broken by this much, and shares no more than this with a new one.
LEAST_VIOLATION, MOST_OVERLAP = 0.05, 0.7
CUTS_A_TYPE = 15
# Cuts and neighbourhoods are tried until so many rounds running close under this share of the gap.
MOST_STALLS, STALL = 2, 0.1
# A count this near a whole number waits for them. In branching, nothing weighs less than the second
# number times the plan's cost.
NEARLY_WHOLE, LEAST_WEIGHT = 0.05, 0.002
# A vehicle weighs its fixed cost, and this share of its route's. A trip weighs the second share of
# its cost, or less among many. Starts weigh the third share of a route's cost, times the doubt
# round them. Below the last share of the plan's cost, customers go first.
ROUTE_WEIGHT, TRIP_WEIGHT, SHIFT_WEIGHT, SLIGHT_WEIGHT = 0.4, 0.3, 0.3, 0.005

# On two cores, the search leaves its core to the pricing of types once it has not gained the second
# share of the plan's cost for this share of the time limit.
SEARCH_PATIENCE, SEARCH_GAIN = 0.2, 0.001
