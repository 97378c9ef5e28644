"""Every tuning value of the search. Change one only with `benchmarks.quality` before and after.

Temperatures are in units of a typical leg's cost, so the search is the same at any scale of prices.
"""

from typing import NamedTuple

from solver.model.problem import Problem


class Schedule(NamedTuple):
    """How a walk changes from its start to its end.

    The prices of overrun and overload move so as to keep a share of the iterations in breach of a
    rule, because tight plans lie at the edge of what is allowed.
    """

    first_temperature: float
    last_temperature: float
    first_breach_share: float
    last_breach_share: float
    tail_swap_chance: float = 0.4  # that two routes swap tails before customers are removed
    discounts_waiting: bool = False  # whether insertions overlook part of its price


class Style(NamedTuple):
    """What is tuned apart for the paper's problem and for fleets."""

    full: Schedule  # for a full walk from nothing
    again: Schedule  # for one from a good plan
    brief: Schedule
    # With many routes there is less time for each, and breaches, once spread, are slow to clear.
    large: Schedule
    # After each stretch, a price is multiplied by this to the power of its breaches' excess share.
    price_step: float
    # Up to this many customers, an insertion tries every place. Above, it tries those beside so
    # many likely predecessors, and as many successors (at most 40).
    all_places: int
    likely_places: int
    # Given the time, full walks grow up to this many times their usual length.
    longer_walks: float
    # Insertion seldom opens a route, so a large plan of long routes ends up with too few. Where
    # vehicles are cheap, a walk is at first paid for each route: this many legs for each stop that
    # a usual route has beyond SHORT_ROUTE.
    subsidy: float
    # Whether small problems' walks from nothing get it too.
    subsidises_small: bool
    # Whether LPs over earlier walks' routes guide new walks.
    breeds: bool


PAPER = Style(
    full=Schedule(5.0, 0.25, 0.85, 0.5, discounts_waiting=True),
    again=Schedule(3.0, 0.2, 0.85, 0.5, discounts_waiting=True),
    brief=Schedule(1.5, 0.2, 0.85, 0.5, discounts_waiting=True),
    large=Schedule(1.5, 0.05, 0.5, 0.3),
    price_step=1.25,
    all_places=250,
    likely_places=20,
    longer_walks=4.0,
    subsidy=0.7,
    subsidises_small=True,
    breeds=True,
)
# Fleets have more rules to keep at once, and their routes recombine less well, so they end colder.
FLEET = Style(
    full=Schedule(2.5, 0.08, 0.7, 0.35),
    again=Schedule(1.2, 0.08, 0.7, 0.35),
    brief=Schedule(1.2, 0.08, 0.6, 0.3),
    large=Schedule(1.5, 0.06, 0.7, 0.4),
    price_step=1.6,
    all_places=50,
    likely_places=15,
    longer_walks=1.0,
    subsidy=0.3,
    subsidises_small=False,
    breeds=False,
)


def style_for(problem: Problem) -> Style:
    return FLEET if problem.beyond_the_paper else PAPER


# Where a fleet is so tight that no walk has kept the rules, their prices dwarf a leg's cost, and
# the usual temperatures freeze it. So this share of its walks is hotter.
TIGHT, TIGHT_SHARE = Schedule(30.0, 3.0, 0.85, 0.5), 0.5

# If so many walks have found no plan at all, this share of the rest is lenient. For this part of
# such a walk, waiting and lateness cost a share of their prices: the second once there is a plan.
LENIENT_AFTER, LENIENT_SHARE, LENIENT_ENDS, MARKED_DOWN = 2, 0.5, 0.67, (0.001, 0.1)
LENIENT, STRICT = Schedule(8.0, 1.0, 0.8, 0.4), Schedule(8.0, 1.0, 0.6, 0.3)
# At the full prices, its breaches start this many times dearer than usual.
STRICTNESS = 25.0

LARGE_FROM = 300  # customers

# This share of full walks starts from nothing, since a walk seldom leaves its start far behind.
FRESH_SHARE = 0.5

# A search that has time for this many full walks breeds: this share of its walks found a
# population or descend from it. They are half as long, until each thread has time for so many.
BREEDING_FROM, BRED_SHARE, FEWEST_BRED_WALKS = 6, 0.9, 26
# So many walks from nothing found a population, which keeps so many plans.
FOUNDERS, POPULATION = 6, 12
# A child's guide blends the latest routes of a few members. An LP over more is less like a plan.
PARENTS, PARENT_ROUTES = 5, 300
# Plans are alike if they differ in no more than this share of their legs. A population starts again
# once so many walks have ended like a member and no better, with no new best plan between them.
ALIKE, MOST_REPEATS = 0.15, 5
# Beside a proof, its LP guides this share of the walks.
PROOF_GUIDED_SHARE = 0.4
FOUNDING = Schedule(5.0, 0.25, 0.85, 0.5, tail_swap_chance=0.7, discounts_waiting=True)
GUIDED = Schedule(2.5, 0.15, 0.6, 0.4, tail_swap_chance=0.7, discounts_waiting=True)
# A leg that the guide never drives costs this many legs more, falling in steps to nothing at this
# share of the walk.
SURCHARGE, SURCHARGE_STEPS, SURCHARGE_ENDS = 5.0, 4, 0.5

# From this many customers, a search with time for so many full walks generates columns.
FEWEST_PRICED, COLUMNS_FROM = 70, 10
# A fleet size gets no LP if its routes average more stops than this, or are fuller than this.
LONGEST_PRICED_ROUTE, FULLEST_PRICED_FLEET = 16, 0.88
# Master LPs and the walks that they guide get this share of a promising size's iterations.
COLUMNS_SHARE = 0.8
# A master's step counts as this much of a full walk, and a walk that it guides is this much.
STEP_EFFORT, PRICED_WALK_EFFORT = 0.8, 0.32
PRICED = Schedule(3.5, 0.2, 0.4, 0.35, tail_swap_chance=0.7, discounts_waiting=True)
# The first steps follow each other at once, and only add cuts. Later ones dive, and wait for one
# guided walk, and for one more each time that so many further steps have been made.
FIRST_STEPS, STEPS_A_WALK = 7, 15
# After this many steps, a size is judged as much by its best plan as by its LP's value.
STEPS_TO_DOUBT = 15
# A step of a dive fixes so many legs, whose flows are at least this far from 0 and from 1.
LEGS_A_STEP, LEAST_DOUBT = 2, 0.15
# The first step prices at most so many times, and later ones so many. Pricing ends sooner once no
# reduced cost is this many legs below zero.
FIRST_PRICINGS, PRICINGS, SETTLED_LEGS = 30, 4, 0.7
# The beam cuts the day into slices. A bucket keeps so many paths in the first step, and then more.
BEAM_SLICES, FIRST_BEAM_WIDTH, BEAM_WIDTH = 48, 5, 10
# It returns routes up to a reduced cost of this many legs. For each site, a master keeps so many
# routes, and so many of those in its LP.
KEPT_LEGS, KEPT_A_SITE, LP_ROUTES_A_SITE = 0.4, 25, 5
# For each site: the cuts added in a step, and the most in the LP.
NEW_CUTS_A_SITE, CUTS_A_SITE = 0.5, 1.6
# An artificial variable first costs a trip to its customer and this many mean shares of the plan.
ARTIFICIAL_SHARES = 3.0
# The work of each step's depth-first search for a plan.
STEP_SEARCH_WORK = 2_000_000

# Customers removed in an iteration, on average.
MEAN_REMOVED = 10.0

# Temperature and prices are adjusted, and a stop is noticed, after this many iterations.
STRETCH = 200
# Dearer than this many times the first price, the search would freeze before it finds a way out.
DEAREST = 40.0
# A customer who must be served and is in no route costs this many vehicles.
MISSING_PRICE = 1e4

# A full walk has this many iterations times the customers squared; a probe, times the customers.
WALK_EFFORT, PROBE_EFFORT = 2.5, 40.0
SHORTEST_WALK = 1000
# Full walks grow only while each thread still has time for this many.
FEWEST_WALKS = 10
# Probes of new fleet sizes end once this share of the budget is gone, unless full walks still fit.
PROBING_SHARE = 0.15
# A probe takes at most this share of what is left.
LONGEST_PROBE = 1 / 16
# The last walk takes what is left, up to this many walks' worth; below this much, it starts cooler.
LONGEST_WALK, BRIEF_BELOW = 1.5, 0.25
# Under a time limit it may make this many times its planned iterations, if it turns out faster.
LAST_WALK_RESERVE = 4
# With no limit given, the search makes this many walks' worth of iterations, up to a cap.
DEFAULT_WALKS, DEFAULT_MOST_ITERATIONS = 16, 3_000_000
# With a time limit, it still ends after this many, which only small instances reach.
MOST_WALKS = 200

# A fleet size whose best plan is this much dearer than the leader's gets 1/e of its effort.
SIZE_GAP = 0.015
# So does one whose best solution breaks the rules by this much of a vehicle's day or load.
LARGE_BREACH = 0.1
# After more walks than this, a size's gap counts for more, in proportion to them.
WALKS_TO_BELIEVE = 3
# Beside a proof, this share of walks goes to the size whose bound is lowest.
HINTED_SHARE = 0.6
# A vehicle that costs less than this many legs is added or dropped by the walks themselves.
CHEAP_VEHICLE = 4.0

# The subsidy for routes falls to nothing at this share of the walk.
SUBSIDY_ENDS = 0.5

# With several types: the share of the budget that probes new mixes, next to this many of the best.
MIX_PROBING_SHARE, MIXES_VARIED = 0.3, 3
# Mixes are probed in the order of a guess: that this share of a change in fixed costs remains.
FIXED_COST_KEPT = 0.5
# The gap of a mix that has had only a probe counts for 1 / (1 + this).
PROBE_DOUBT = 1.5
# This share of full walks is held to no mix, and pays for the vehicles that it uses.
FREE_SHARE = 0.25
# Routes with fewer stops than this change type easily in a free walk, so mixes then get only this
# part of their usual shares.
SHORT_ROUTE, SHORT_ROUTE_MIXING = 9, 0.3

# Routes are pooled from solutions within this share of the best plan's cost.
POOL_MARGIN = 0.03
POOL_ROUTES = 150_000
# Above this many customers, a walk is too long for its routes to be worth recombining.
MOST_CUSTOMERS_RECOMBINED = 250
# Of a fleet's pool, the integer program gets this many routes: those of least reduced cost.
RECOMBINED_ROUTES = 400
# The number then moves, within this range, toward one that takes so many pivots.
RECOMBINED_RANGE, RECOMBINATION_PIVOTS = (150, 1100), 1500
# Under a time limit, no recombination takes more than this share of it.
LONGEST_RECOMBINATION = 0.04
# Routes are recombined after so many walks, of which a bred one counts for this much.
RECOMBINE_EVERY, BRED_WALK_COUNTS = 3, 0.3
