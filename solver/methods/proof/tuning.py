"""Every tuning value of the proof. None bears on whether a bound is valid.

Change one only with `benchmarks.proofs` before and after. Labelling counts its own work, so that
a proof takes the same course on any machine until its time is nearly up. A second is about 100
million units.
"""

# Caps on memory: for the labels of both directions, and for the paths of one listing.
LABEL_MEGABYTES, PATH_MEGABYTES = 500, 200
MOST_LISTED = 400_000  # routes
MOST_NODES = 1000

# A customer begins with this many ng-neighbours, or with more if waiting is free, which makes
# labelling easier. One counts for less if its window is under this share of the day.
FIRST_NEIGHBOURS, FIRST_NEIGHBOURS_IF_FREE, WIDE_WINDOW = 8, 13, 0.15
# It never begins with more than the first of these, and may learn others up to the second.
MOST_FIRST_NEIGHBOURS, LEARNED_NEIGHBOURS = 18, 28
# The day is labelled in slices as long as a short leg, within these numbers.
FEWEST_SLICES, MOST_SLICES = 16, 100
# The midpoint moves by this share of the day when one direction works e times as much.
# Going backward, a unit of work takes this many times as long.
MIDPOINT_STEP, BACKWARD_WEIGHT = 0.02, 1.3
# It moves by this share when one direction runs out of room.
MIDPOINT_RETREAT = 0.06
# Pricing that takes more work than this labels both directions at once, if a core is spare.
TWO_CORE_WORK = 5e5
# Heuristic pricing tries this many arcs into each customer, and as many out.
LIKELY_ARCS = 8
# How much worse a label may be and still dominate, in each heuristic: in short legs' costs
# and vehicle loads.
SLACK = ((0.0, 0.1), (0.3, 0.1), (0.05, 0.02))
ROUTES_A_CUSTOMER, ROUTES_A_ROUND = 4, 150
# Pricing that takes more work than this keeps so many routes a customer, in a pool of this size.
POOLING_WORK, POOLED_A_CUSTOMER, POOLED_ROUTES = 3e6, 24, 8000
# The pool stands in for pricing while its routes may gain this share of the gap.
POOL_CONVERGED = 0.03
# Heuristic pricing that finds no more routes than this hands over to the next kind.
TOO_FEW_ROUTES = 5
# Pricing that takes less work than this is quick beside the LP, so no cheaper kind is tried first.
CHEAP_PRICING_WORK = 1.5e6
# The best heuristic is passed over if exact pricing takes under this many times its work.
EXACT_OVER_NARROW = 3
# With time left for only so many exact pricings, cuts wait for convergence; and then all are exact.
LAST_PRICINGS, LAST_EXACT = 12, 4
# Exact pricing before convergence gets this much work at first, and one part in so many overall.
FIRST_PROVING_WORK, PROVING_EVERY = 4e7, 4
# Column generation ends once the LP's value is proven to within this share of the gap.
# A heuristic hands over sooner than that only if it estimates the second share.
CONVERGED, HEURISTIC_CONVERGED = 0.1, 0.02
# Exact pricing is slow, so cuts are also added once a heuristic estimates this share. That is
# done so many times before the first convergence and after each, while the gap is this many legs.
SETTLED, FIRST_ROUGH_ROUNDS, ROUGH_ROUNDS, ROUGH_LEGS = 0.2, 2, 3, 0.3
# Smoothing first gives its centre this weight, and never more than the second.
FIRST_SMOOTHING, MOST_SMOOTHING = 0.7, 0.95
# The LP is trimmed to this many routes a site when it has twice as many.
LP_ROUTES_A_SITE = 8
# An artificial variable first costs a trip to its customer and this many mean shares of the plan.
ARTIFICIAL_SHARES = 3.0
# Unless routes are long, load is counted from the start if the orders fill this share of the fleet.
FULL_FLEET = 0.85
# Otherwise it is counted once the LP carries so many loads too many: in any round, or at
# convergence. Any overload is enough once cuts stall.
GROSS_OVERLOAD, OVERLOAD = 0.6, 0.02

CUTS_A_ROUND, MOST_CUTS = 60, 384
# Cuts remember arcs and not sites if routes have more stops than this, or pricing takes this work.
LONG_ROUTE, SITE_MEMORY_WORK = 14, 2e7
# No cuts are added once exact pricing takes the first of these, and half go at the second.
SLOW_PRICING_WORK, MOST_PRICING_WORK = 2e8, 1e9
# Cuts have stalled when rounds close less than this share of the gap, so many times.
LEAST_GAIN, STALLS = 0.07, 2
# Here and for convergence, a gap counts as at most this many of the plan's mean legs.
STRIDE_LEGS = 2.0

# Arcs are eliminated when the gap is within this many of the plan's mean legs, and then each time
# that it falls to this part of what it was.
FIXING_LEGS, FIXING_AGAIN = 2.0, 0.75
# Where exact pricing takes this much work, the gap must be within fewer legs.
SLOW_FIXING_WORK, SLOW_FIXING_LEGS = 1e7, 1.2
# With a wider gap, only routes within this many legs of the bound are listed.
# While such lists stay short, each reaches this much further than the last.
PARTIAL_LEGS, PARTIAL_GROWTH = 0.7, 1.5
# Each sweep for completion bounds may take this many times the work of exact pricing, and this.
FIXING_EFFORT, FIXING_WORK = 8, 5e7
# With time left for between so many exact pricings, cuts count as stalled. A listing then has this
# many partial routes for each second left, at most.
LAST_LISTING, PATHS_A_SECOND = (5, 24), 40_000
# Partial routes in a listing: to look for a better plan, to end the node, and once cuts stall.
FEW_PATHS, SOME_PATHS, MOST_PATHS = 20_000, 400_000, 1_000_000
# Listing is tried again once the gap is within this many times what last looked possible to list.
LISTING_AGAIN = 1.5
# The work of one depth-first search for a plan among listed routes, and on a partial list.
SEARCH_WORK, PLAN_SEARCH_WORK = 3_000_000, 20_000_000
# A list is searched each time that it shrinks by a third, and if this short, before each split.
MOST_SEARCHED = 20_000
# A list this short that cuts do not close goes to the integer program.
MIP_ROUTES = 300

# Strong branching tries this many candidates, with this many pivots on each side.
CANDIDATES, PROBE_PIVOTS = 14, 30
# Fleet sizes are bounded apart from the start if the fixed cost is this share of a route's cost.
DEAR_VEHICLE = 0.1

# The first search makes this many walks on each core, within this share of the time.
FIRST_WALKS, FIRST_SEARCH_SHARE = 2, 0.2
# On one core the search then gets this share of the time, or the second if the bound is far off.
SEARCH_SHARE, SEARCH_SHARE_IF_WIDE, WIDE_GAP = 0.15, 0.35, 0.01
# A turn has this many walks, and one more each time. None begins in this last share of the time.
WALKS_A_TURN, LAST_TURN = 3, 0.1
# On other cores it ends once the gap is this narrow.
NARROW_GAP = 0.002
