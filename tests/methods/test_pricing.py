"""The steps that a proof rests on, against every route there is, under arbitrary duals."""

import math
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from solver import Instance, Prices, Site, read_instance
from solver.kernels.network import build_network, tour_cost
from solver.kernels.route_pool import routes_from
from solver.methods.partitioning import best_partition
from solver.methods.proof import tuning
from solver.methods.proof.branching import apart_and_together, without_and_with
from solver.methods.proof.node import tours_of
from solver.methods.proof.pricing import Pricer, Pricing, Subproblem
from solver.methods.proof.reduced_cost_fixing import CompletionBounds
from solver.methods.proof.workload import has_time, least_cost
from solver.methods.route_arcs import off_the_graph
from solver.methods.separation import Memory, violated_cuts
from solver.model.problem import Problem
from solver.programs.duals import Cut, Duals, cut_coefficients, pack_cuts
from tests.support import feasible_routes, optimum, problems, random_problem

GO_ON = np.zeros(1, np.bool_)
WEIGHTS = [((1, 1, 1), 2), ((2, 1, 1, 1), 3), ((1,) * 5, 3), ((1,) * 5, 2), ((2, 2, 1, 1, 1), 3)]


def coefficient(cut, tour):
    weights = dict(zip(cut.customers, cut.numerators, strict=True))
    remembered = None if cut.memory is None else set(map(frozenset, cut.memory.tolist()))
    total = state = 0
    for arc in pairwise((0, *tour)):
        if remembered is not None and frozenset(arc) not in remembered:
            state = 0
        whole, state = divmod(state + weights.get(arc[1], 0), cut.denominator)
        total += whole
    return total


def random_duals(problem, random, counts=(0, 3, 70)):
    customers, scale = range(1, problem.customer_count + 1), problem.dedicated_cost.mean() or 1
    earnings = np.array([0] + [scale * random.uniform(-0.1, 1) for _ in customers])
    arcs, charges, count = list(combinations(customers, 2)), {}, random.choice(counts)
    for _ in range(count):
        numerators, denominator = random.choice([w for w in WEIGHTS if len(w[0]) <= len(customers)])
        memory = random.choice([None, np.array(random.sample(arcs, len(arcs) * 2 // 3))])
        cut = Cut(tuple(random.sample(customers, len(numerators))), numerators, denominator, memory)
        charges[cut] = scale * random.random() / count
    return Duals(earnings, charges)


def random_subproblem(pricer, random):
    dropped = np.random.default_rng(random.randrange(10**6)).random(pricer.all_arcs.shape)
    arcs = pricer.all_arcs & (dropped >= random.choice([0, 0, 0.2]))
    return Subproblem(arcs, random.random() < 0.5, pricer.net.sites["latest"])


def arcs_of(tour):
    return list(pairwise((0, *tour, 0)))


def set_midpoint(pricer, random):
    depot = pricer.net.sites[0]
    share = random.choice([0, 1, random.random(), random.random(), random.random()])
    pricer.midpoints[Pricing.EXACT] = depot["opens"] + share * (depot["latest"] - depot["opens"])


def check_window_reduction(problem, costs, pricer, duals, random):
    """It answers for reduced costs under cuts with full memory."""
    full = {replace(cut, memory=None): charge for cut, charge in duals.charges.items()}
    values = Duals(duals.customers, full).reduced_costs(routes_from(costs))
    scale = problem.dedicated_cost.mean() or 1
    set_midpoint(pricer, random)
    least = pricer.price(duals, Subproblem(pricer.all_arcs, True), Pricing.EXACT).least
    assert least <= values.min(initial=math.inf) + 1e-9 * scale
    margin = scale * random.choice([0.01, 0.1, 0.5])
    sites = pricer.net.sites.copy()
    sites["latest"] = pricer.windows.latest(duals.customers, margin)
    for tour, value in zip(costs, values.tolist(), strict=True):
        if value < least + margin - 1e-9 * scale:
            assert tour_cost(pricer.net._replace(sites=sites), np.array(tour)) < math.inf


def check_pricing_and_listing(problem, costs, random, neighbours):
    """`costs` has every feasible route."""
    pricer, duals = Pricer(build_network(problem), GO_ON, neighbours), random_duals(problem, random)
    assert all(pricer.all_arcs[arc] for tour in costs for arc in arcs_of(tour))
    check_window_reduction(problem, costs, pricer, duals, random)
    subproblem = random_subproblem(pricer, random)
    costs = {t: cost for t, cost in costs.items() if all(subproblem.arcs[a] for a in arcs_of(t))}
    values = dict(zip(costs, duals.reduced_costs(routes_from(costs)).tolist(), strict=True))
    noise, leasts = 1e-9 * (problem.dedicated_cost.sum() or 1), []
    for _ in range(3):
        set_midpoint(pricer, random)
        priced = pricer.price(duals, subproblem, Pricing.EXACT, many=random.random() < 0.5)
        assert priced.least <= min(values.values(), default=math.inf) + noise
        assert duals.reduced_costs(priced.routes).min(initial=math.inf) == approx(
            priced.least, abs=noise
        )
        leasts.append(priced.least)
    assert leasts == approx([leasts[0]] * 3, abs=noise)

    limit = random.choice([0, *sorted(values.values())[: random.choice([5, 50, 5000])]]) + noise
    bounds = CompletionBounds.find(pricer, duals, subproblem, limit, math.inf)
    assert all(bounds.arcs[a] for tour in costs if values[tour] < limit for a in arcs_of(tour))
    routes = bounds.routes_below(limit, 100_000).routes
    listed = dict(zip(tours_of(routes), routes.costs.tolist(), strict=True))
    assert listed == approx({tour: costs[tour] for tour in listed}, abs=noise)
    assert all(values[tour] < limit + noise for tour in listed)
    # A set may be left out only if one of its cheapest orders is not below the limit.
    orders, cost_of_set = {}, {frozenset(tour): cost for tour, cost in listed.items()}
    for tour in costs:
        orders.setdefault(frozenset(tour), []).append(tour)
    for customers, tours in orders.items():
        cheapest = min(map(costs.get, tours))
        if all(values[tour] < limit for tour in tours if costs[tour] <= cheapest + noise):
            assert cost_of_set[customers] == approx(cheapest, abs=noise)


def with_slow_service(problem):
    """Short memories allow loops, which a long day would let go round hundreds of times."""
    instance = problem.instance
    slower = tuple(replace(one, service=instance.depot.closes / 14) for one in instance.customers)
    return replace(problem, instance=replace(instance, customers=slower))


@settings(max_examples=80)
@given(st.integers(0, 10**6), st.integers(3, 5), st.sampled_from([1, 3, 8]))
@example(88437, 5, 1)  # a first stop that opens after the midpoint
def test_labelling_elimination_and_listing_miss_no_route(seed, count, neighbours):
    problem = random_problem(seed, count)
    problem = with_slow_service(problem) if neighbours < count else problem
    check_pricing_and_listing(problem, feasible_routes(problem), Random(seed), neighbours)


def busy_day(seed, count):
    """Narrow windows all through a day, so that routes both wait and run late at several stops."""
    random = Random(seed)
    sites = [
        Site(
            number,
            random.uniform(0, 20),
            random.uniform(0, 20),
            opens=(opens := random.uniform(0, 120)),
            closes=opens + random.choice([0, 5, 20, 60]),
            demand=random.randint(1, 9),
            service=random.uniform(8, 15),
            late_multiplier=random.choice([None, None, 0.5, 12]),
        )
        for number in range(1, count + 1)
    ]
    instance = Instance(
        "busy", Site(0, 10, 10, opens=0, closes=190), sites, random.choice([20, 99])
    )
    prices = Prices(
        voc=1,
        fixed_cost=random.choice([10, 100, 400]),
        early_multiplier=random.choice([0, 1, 3]),
        late_multiplier=random.choice([0.3, 1, 5]),
    )
    return Problem(instance, prices, hard_windows=random.random() < 0.2)


def routes_by_extension(problem):
    """As `feasible_routes`, but quick enough for more customers."""
    sites, time, prices = (
        problem.instance.sites,
        problem.instance.travel_time.tolist(),
        problem.prices,
    )
    earliest, latest, found = problem.earliest.tolist(), problem.latest.tolist(), {}

    def extend(tour, clock, load, cost):
        here = tour[-1] if tour else 0
        if tour and clock + time[here][0] <= sites[0].closes + 1e-7:
            found[tour] = cost + prices.voc * time[here][0]
        for there in set(range(1, len(sites))) - set(tour):
            site, leg = sites[there], time[here][there]
            arrival = clock + leg if tour else max(clock + leg, site.opens)
            in_time = earliest[there] - 1e-7 <= arrival <= latest[there] + 1e-7
            if in_time and load + site.demand <= problem.load_limit:
                added = prices.voc * leg + prices.early_rate * max(0, site.opens - arrival)
                added += problem.late_rates[there] * max(0, arrival - site.closes)
                departure = max(arrival, site.opens) + site.service
                extend((*tour, there), departure, load + site.demand, cost + added)

    extend((), sites[0].opens, 0, prices.fixed_cost)
    return found


def test_the_quick_enumeration_is_the_models():
    problem = busy_day(1, 4)
    assert routes_by_extension(problem) == approx(feasible_routes(problem))


@pytest.mark.parametrize("seed", range(20))
def test_no_route_is_missed_where_waiting_and_lateness_mix(seed):
    problem, random = busy_day(seed, 7), Random(seed)
    costs = routes_by_extension(problem)
    for neighbours in (2, 8):
        check_pricing_and_listing(problem, costs, random, neighbours)


@pytest.mark.parametrize("seed", range(12))
def test_pricing_finds_the_best_route_among_many_blocks_and_bins_of_labels(seed, monkeypatch):
    """With every customer remembered and load counted, only true routes are priced."""
    # Each join must beat the best so far, and with few slices, labels come out of order in time.
    monkeypatch.setattr(tuning, "ROUTES_A_CUSTOMER", 1)
    for name in ("FEWEST_SLICES", "MOST_SLICES") if seed % 4 else ():
        monkeypatch.setattr(tuning, name, 2)
    count, capacity = (18, 11) if seed % 3 == 2 else (9, 26)
    problem, random = busy_day(seed, count), Random(seed)
    problem = replace(problem, instance=replace(problem.instance, capacity=capacity))
    routes = routes_from(routes_by_extension(problem))
    pricer = Pricer(build_network(problem), GO_ON, count)
    subproblem = Subproblem(pricer.all_arcs, True, pricer.net.sites["latest"])
    for _ in range(25):
        # Worth that follows the orders keeps labels of every load alive.
        duals = random_duals(problem, random, counts=(0, 10))
        duals.customers[:] = (
            duals.customers / 10 + random.choice([3, 9]) * pricer.net.sites["demand"]
        )
        set_midpoint(pricer, random)
        least = pricer.price(duals, subproblem, Pricing.EXACT).least
        assert least == approx(duals.reduced_costs(routes).min(), abs=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_the_least_reduced_cost_does_not_depend_on_the_order_of_labelling(seed, monkeypatch):
    """Short memories make thresholds bite, and long slices bring labels out of order in time."""
    problem, random, leasts = busy_day(seed, 20), Random(seed), []
    prices = [random_duals(problem, random, counts=(0, 5)) for _ in range(20)]
    for slices in (100, 1, 3):
        monkeypatch.setattr(tuning, "FEWEST_SLICES", slices)
        monkeypatch.setattr(tuning, "MOST_SLICES", slices)
        pricer = Pricer(build_network(problem), GO_ON, 1)
        monkeypatch.setattr(tuning, "TWO_CORE_WORK", 0)
        pricer.has_spare_core = lambda slices=slices: slices == 3
        subproblem = Subproblem(pricer.all_arcs, seed % 2 == 0, pricer.net.sites["latest"])
        leasts.append([pricer.price(duals, subproblem, Pricing.EXACT).least for duals in prices])
    assert leasts[1:] == [approx(leasts[0])] * 2


@settings(max_examples=50)
@given(problems(3, 5), st.builds(Random, st.integers(0, 10**6)))
def test_coefficients_and_the_search_over_a_list(problem, random):
    duals, costs = random_duals(problem, random), feasible_routes(problem)
    routes, cuts = routes_from(costs), duals.charges
    assert duals.reduced_costs(routes) == approx(
        [
            cost
            - duals.customers[list(tour)].sum()
            + sum(charge * coefficient(cut, tour) for cut, charge in cuts.items())
            for tour, cost in costs.items()
        ]
    )
    looping = [tuple(random.choices(range(1, 4), k=7)), *list(costs)[:20]]
    looping = [one for one in dict.fromkeys(looping) if all(a != b for a, b in pairwise(one))]
    packed = pack_cuts(problem.customer_count + 1, dict.fromkeys(cuts, 1.0))
    assert cut_coefficients(routes_from(dict.fromkeys(looping, 0)), packed).tolist() == [
        [coefficient(cut, tour) for cut in cuts] for tour in looping
    ]
    found = best_partition(routes, duals, range(1, problem.fleet_limit + 1), 1e18, 10**9, GO_ON)
    assert (found.cost, found.exhaustive) == (approx(optimum(problem)), True)


@pytest.mark.parametrize("memory", Memory)
def test_cuts_are_violated_despite_their_memory_and_hold_for_every_plan(memory):
    random, shapes = Random(0), set()
    for _ in range(10):
        shares = {tuple(random.sample(range(1, 13), random.randint(2, 5))): 0.25 for _ in range(14)}
        for cut in violated_cuts(routes_from(shares), 13, 40, memory):
            assert sum(share * coefficient(cut, tour) for tour, share in shares.items()) > cut.limit
            assert len(set(cut.customers) - {0}) == len(cut.numerators)
            order, split = random.sample(range(1, 13), 12), random.randint(1, 11)
            assert coefficient(cut, order[:split]) + coefficient(cut, order[split:]) <= cut.limit
            shapes.add((cut.numerators, cut.denominator))
    assert len(shapes) > 2


def test_each_side_of_a_branch_rules_out_the_right_routes():
    routes = routes_from(dict.fromkeys([(1, 2), (2, 1), (1,), (3, 2), (3,), (3, 1, 2)], 0))
    without, only = without_and_with(~np.eye(4, dtype=bool), (1, 2))
    assert off_the_graph(routes, without).tolist() == [1, 0, 0, 0, 0, 1]
    assert off_the_graph(routes, only).tolist() == [0, 1, 1, 1, 0, 0]
    apart, together = apart_and_together(routes, (1, 2))
    assert (apart.tolist(), together.tolist()) == ([1, 1, 0, 0, 0, 1], [0, 0, 1, 1, 0, 0])


@settings(max_examples=50)
@given(problems(2, 5), st.integers(1, 3))
def test_the_workload_bounds_pass_no_plan(problem, vehicles):
    problem = replace(problem, instance=replace(problem.instance, vehicles=vehicles))
    net = build_network(problem)
    arcs = Pricer(net, GO_ON).all_arcs
    assert least_cost(net, arcs, 1) <= optimum(problem) * (1 + 1e-12)
    if not any(has_time(net, arcs, size) for size in range(1, vehicles + 1)):
        assert optimum(problem) == math.inf


def test_four_days_cannot_hold_the_work_of_r101(r101):
    # 1,000 minutes of service, in days of 230.
    net = build_network(r101)
    arcs = Pricer(net, GO_ON).all_arcs
    assert (has_time(net, arcs, 4), has_time(net, arcs, 13)) == (False, True)


def test_labelling_gives_up_at_its_memory_cap(r101, monkeypatch):
    monkeypatch.setattr(tuning, "LABEL_MEGABYTES", 1)
    pricer = Pricer(build_network(r101), GO_ON)
    subproblem = Subproblem(pricer.all_arcs, count_load=True)
    assert pricer.price(Duals(np.full(101, 3000.0)), subproblem, Pricing.EXACT) is None


def test_the_midpoint_retreats_from_a_direction_that_ran_out_of_room():
    net = build_network(Problem(read_instance("R103", customers=25)))
    for share, way in ((0.9, -1), (0.01, 1)):
        pricer = Pricer(net, np.zeros(1, np.bool_))
        pricer.midpoints[Pricing.EXACT] = before = share * net.sites[0]["latest"]
        duals, subproblem = Duals(np.full(26, 2000.0)), Subproblem(pricer.all_arcs, False)
        assert pricer.price(duals, subproblem, Pricing.EXACT, most_work=20_000) is None
        assert way * (pricer.midpoint(Pricing.EXACT) - before) > 0
