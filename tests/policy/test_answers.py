import math
from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from solver import Geographic, InputError, Prices, Site, read_instance, solve
from solver.model.fleet import VehicleType
from solver.model.plan import audit_plan, price_plan
from solver.model.problem import Problem
from solver.model.route import Itinerary
from solver.model.zone import Zone
from solver.policy import Delays, Effort, Emissions, Findings, Scenario, compare, cooperate, verdict
from solver.policy.answers.conclusions import conclusions
from solver.policy.answers.figures import CO2, DISTANCE, MOVED, figures, ranges
from solver.policy.answers.logic import lent_bounds, restricts
from solver.policy.answers.open_verdicts import decided_scenarios, first_effort, worth_more_work
from solver.policy.answers.outcomes import emitted
from solver.policy.answers.range_tables import bad_day_figures, change_sheet
from solver.policy.answers.verdicts import best_guess
from solver.policy.levers.catalogue import pull_levers
from solver.policy.studies.ranking import Ranking
from solver.policy.studies.shortening import shortened
from solver.policy.studies.study import Outcome
from tests.policy.test_studies import R102, hasty, run
from tests.policy.towns import BIKE, CENTRE, PRICES, TOWN, TRUCK, town
from tests.support import on_a_line, optimum, problems

QUICK = {"prices": PRICES, "effort": Effort(iterations=200)}
KYOTO = read_instance("Kyoto", customers=6)
PLAN = [Itinerary(0, ((1,),)), Itinerary(1, ((2,), (3,)))]
LEVERS = [
    {"hard_windows": 1}, {"hard_windows": 0}, {"capacity": 3}, {"capacity": 100}, {"vehicles": 2},
    {"demand_growth": 20}, {"late_multiplier": 9}, {"early_multiplier": 0}, {"voc": 2},
    {"fixed_cost": 25}, {"widen": 20}, {"widen": -8}, {"buffer": 10}, {"speed_factor": 0.8},
    {"depot_closes": 85}, {"depot_opens": 12}, {"service_factor": 0.5},
]  # fmt: skip


def test_co2_follows_meets_figures_and_keeps_its_factor_at_20_km_an_hour():
    def grams(speed, load):
        return Emissions().of_drive(TRUCK, 1, 60 / speed, load).co2

    assert grams(20, 5) == approx(490)
    assert [548 * grams(speed, 0) / grams(20, 0) for speed in (16, 30)] == approx([655, 410], abs=1)
    assert grams(20, 10) / grams(20, 0) == approx(1.27 - 0.047 - 0.0665)
    electric = Emissions(grid_co2=300).of_drive(VehicleType("electric van"), 2, 6, 0)
    assert electric == (0, 2 * 0.25 * 300, 0, 0)


@settings(max_examples=40)
@given(st.permutations(range(1, 7)), st.floats(2, 40), st.floats(0.1, 1))
def test_for_a_fixed_plan_in_town_slower_traffic_never_lowers_emissions(tour, speed, factor):
    instance = replace(KYOTO, travel=Geographic(speed), zone=None)
    quick, slow = (
        emitted(
            instance,
            audit_plan(pull_levers(Problem(instance), {"speed_factor": one}), [tour])[0].routes,
            Emissions(),
        )
        for one in (1, factor)
    )
    assert all(slow[name] >= quick[name] * (1 - 1e-9) for name in quick)


def test_the_part_emitted_in_the_zone():
    problem = Problem(on_a_line({"x": 40}))
    routes, zone = price_plan(problem, [[1]]).routes, Zone(CENTRE)
    found = emitted(problem.instance, routes, Emissions(), zone=zone)
    assert found["NOx in the zone (g)"] == approx(found["NOx (g)"] / 4)


@settings(max_examples=150)
@given(problems(1, 4), st.sampled_from(LEVERS), st.booleans())
def test_what_logic_calls_a_restriction_never_has_a_cheaper_optimum(problem, levers, cheapest):
    assume(problem.customer_count < 4 or not cheapest)
    problem = pull_levers(problem, {"departure": "cheapest"} if cheapest else {})
    other = pull_levers(problem, levers)
    for tight, loose in ((problem, other), (other, problem)):
        if restricts(tight, loose):
            assert optimum(tight) >= optimum(loose) * (1 - 1e-9)


@settings(max_examples=15)
@given(problems(2, 5), st.lists(st.sampled_from(LEVERS), min_size=2, max_size=2))
def test_a_proven_interval_holds_the_brute_force_difference(problem, levers):
    assume(0 < optimum(problem) < math.inf)
    common = {"prices": problem.prices, "hard_windows": problem.hard_windows}
    scenarios = [Scenario(str(place), one) for place, one in enumerate(levers)]
    found = run(
        compare(
            problem.instance, scenarios, effort=Effort(iterations=20, seeds=1, prove=True), **common
        )
    )
    for index in found.results.keys() - {0}:
        if (one := verdict(found, index)).proven:
            truth = optimum(found.study.problem(index)) / optimum(problem) - 1
            assert one.low - 1e-7 <= truth <= one.high + 1e-7


@settings(max_examples=6)
@given(st.integers(0, 1000))
def test_a_restrictions_interval_never_starts_below_zero(seed):
    rules = [{"hard_windows": 1}, {"capacity": 150}, {"buffer": 2}, {"late_multiplier": 6}]
    found = run(compare(R102, [Scenario(str(one), one) for one in rules], effort=hasty(seed)))
    assert all(verdict(found, index).low >= 0 for index in range(1, 5))


def test_a_relaxations_bound_serves_its_restriction_and_prices_are_bracketed():
    scenarios = [Scenario("Range", {"fleet.range": 500}), Scenario("Dearer", {"fleet.wage": 1})]
    found = run(compare(on_a_line({"x": 10}), scenarios, **QUICK))
    assert verdict(found, 2)[1:4] == (approx(20 / 70), approx(20 / 70), False)
    bounded = {**found.outcomes, 0: Outcome(found.results[0].bounded(70))}
    lent = lent_bounds(replace(found, outcomes=bounded))
    assert (lent.results[1].proven_optimal, lent.bound(2)) == (True, 70)


def test_a_change_inside_the_ranges_is_no_clear_change():
    # Both orders cost the same, and differ in where the load is dropped.
    study = compare(on_a_line({"x": 10, "demand": 90}, {"x": 20}), [Scenario("Same", {"widen": 2})])
    result = solve(study.baseline.instance, iterations=20)
    near, far = (price_plan(study.baseline, [tour]) for tour in ([1, 2], [2, 1]))
    outcomes = {
        0: Outcome(replace(result, plan=near), near=(far,)),
        1: Outcome(replace(result, plan=far)),
    }
    found = Findings(study, outcomes)
    assert ranges(found, 0)[CO2].high == figures(found, 1)[CO2] > figures(found, 0)[CO2]
    sheet = change_sheet(found)
    cells = dict(zip(sheet.headings, sheet.rows[0], strict=True))
    assert (cells[CO2], cells[DISTANCE]) == ("no clear change", "same")


def test_of_equally_cheap_plans_the_shorter_comes_first():
    problem = Problem(on_a_line({"x": 10}, {"x": 20}, {"x": 30}), Prices(voc=0))
    plans = [price_plan(problem, [tour]) for tour in ([2, 1, 3], [1, 2, 3])]
    assert min(plans, key=Ranking(problem).key).distance == 60


def test_a_detour_that_only_fills_a_wait_is_taken_out():
    # Driving and waiting cost the same, and the vehicle waits at the last stop either way.
    stops = {"x": 5, "closes": 5}, {"x": 10}, {"x": 20}, {"x": 30, "opens": 120}
    problem = Problem(on_a_line(*stops), Prices(voc=1, fixed_cost=500))
    detour = price_plan(problem, [[1, 3, 2, 4]])
    direct = shortened(problem, detour, 100, lambda: False)
    assert (direct.cost.total, detour.distance, direct.distance) == (detour.cost.total, 80, 60)


@settings(max_examples=30)
@given(problems(3, 6), st.integers(0, 9))
def test_shortening_keeps_the_cost_and_never_lengthens(problem, seed):
    assume(optimum(problem) < math.inf)
    windows = {"hard_windows": problem.hard_windows}
    plan = solve(problem.instance, problem.prices, seed=seed, iterations=50, **windows).plan
    shorter = shortened(problem, plan, 100, lambda: False)
    assert shorter.cost.total == approx(plan.cost.total)
    assert shorter.distance <= plan.distance + 1e-9


def test_ranges_repeat_with_the_seed_and_the_iterations():
    study = compare(read_instance("Kyoto", customers=14), [], effort=Effort(iterations=4000))
    first, again = run(study), run(study)
    assert first.outcomes[0].near
    assert ranges(first, 0) == ranges(again, 0)


def made_up(scenarios, bounds=(), seeds=(1, 1)):
    """One route under each scenario. Bounds and the seeds' totals are shares of its cost."""
    study = compare(on_a_line({"x": 10}), scenarios, prices=Prices(voc=1, fixed_cost=80))
    result, outcomes = solve(study.baseline.instance, iterations=1), {}
    for index in range(len(study.scenarios)):
        plan = price_plan(problem := study.problem(index), [[1]])
        own = replace(result, problem=problem, plan=plan)
        own = own.bounded(bounds[index] * plan.cost.total if bounds else None)
        outcomes[index] = Outcome(own, tuple(share * plan.cost.total for share in seeds))
    return Findings(study, outcomes, complete=True)


SLOWER, TIGHTER = Scenario("Slower", {"speed_factor": 0.8}), Scenario("Tight", {"capacity": 50})


def test_seeds_that_disagree_do_not_hide_what_the_same_routes_cost_more():
    (line,) = conclusions(made_up([SLOWER], seeds=(1, 1.1)))
    assert line.startswith("Slower: probably costs 5.0% more (no proof)")  # 25 minutes for 20


def test_weak_bounds_leave_the_sentence_to_the_seeds_and_the_verdict_proven():
    found = made_up([SLOWER], bounds=(0.8, 0.8))
    assert verdict(found, 1)[1:4] == (approx(0.84 - 1), approx(1.05 / 0.8 - 1), True)
    assert best_guess(found, 1, (0,))[1:4] == (approx(0.05), approx(0.05), False)
    assert "5.0% more (no proof; the bounds allow -16.0% to +31." in conclusions(found)[0]


def test_the_opening_sentence_counts_each_scenario_as_its_own_sentence_words_it():
    opening, slower, tight = conclusions(made_up([SLOWER, TIGHTER], bounds=(0.996, 1, 1)))
    assert opening == "Of 2 scenarios, 1 costs more and 1 may cost more."
    assert slower.startswith("Slower: costs 5.0–5.5% more, proven")
    assert tight.startswith("Tight: may cost up to 0.5% more, proven")


def test_the_baseline_of_a_large_proven_comparison_gets_more_effort_unless_that_is_set():
    def factors(count, effort):
        scenarios = [Scenario(f"{size} kg", {"capacity": size}) for size in range(50, 50 + count)]
        study = compare(on_a_line({"x": 10}), scenarios, effort=effort)
        return [first_effort(study, index).factor for index in (0, 1)]

    assert [factors(count, Effort(prove=True)) for count in (4, 5, 20)] == [[1, 1], [2, 1], [3, 1]]
    assert factors(20, Effort()) == factors(20, Effort(prove=True, time_limit=5)) == [1, 1]


def test_a_narrow_proven_interval_is_not_given_up_for_a_guess():
    dearer = Scenario("Dearer", {"late_multiplier": 9})
    assert verdict(made_up([dearer], bounds=(0.996, 0.996)), 1)[1:4] == (
        0,
        approx(0.004016, 1e-3),
        True,
    )
    assert not verdict(made_up([dearer], bounds=(0.9, 0.9)), 1).proven


def test_a_study_at_its_own_effort_works_again_on_wide_open_verdicts_alone():
    found = made_up([SLOWER, TIGHTER], seeds=(1, 1.02))
    assert worth_more_work(found) == [0, 2]
    set_by_hand = replace(found.study, effort=Effort(iterations=9))
    assert worth_more_work(replace(found, study=set_by_hand)) == []
    assert worth_more_work(made_up([SLOWER, TIGHTER], seeds=(1, 1.002))) == []


def test_quicker_stops_that_only_lengthen_a_wait_are_explained():
    line = on_a_line({"x": 10, "closes": 10, "service": 40}, {"x": 20, "opens": 60})
    found = run(compare(line, [Scenario("Bays", {"service_factor": 0.5})], **QUICK))
    assert found.total(1) == found.total(0) + 20
    assert "20 minutes turn into waiting" in conclusions(found)[0]


def test_driving_in_place_of_dear_waiting_is_explained():
    stops = {"x": 5, "closes": 5}, {"x": 10}, {"x": 20}, {"x": 30, "opens": 120}
    fees, prices = Scenario("Fees", {"early_multiplier": 5}), Prices(voc=1, fixed_cost=5000)
    found = run(compare(on_a_line(*stops), [fees], prices=prices, effort=Effort(iterations=200)))
    assert "they drive 7 km more, and wait 20 minutes less" in conclusions(found)[0]


def test_further_effort_goes_to_open_verdicts_only():
    scenarios = [Scenario("Clear", {"fixed_cost": 50000}), Scenario("Open", {"vehicles": 24})]
    first = run(compare(R102, scenarios, effort=hasty()))
    assert decided_scenarios(first) == {1}
    second = run(replace(first.study, effort=replace(hasty(), seeds=3)), earlier=first)
    assert [len(second.outcomes[index].seed_totals) for index in range(3)] == [3, 2, 3]


def test_a_ban_that_copies_a_type_lends_its_plan_back_and_never_saves():
    bans = [{"zone": CENTRE, "heavy_ban": [300, 400]}, {"zone": CENTRE, "low_emission_zone": 0}]
    scenarios = [Scenario(str(one), one) for one in bans]
    found = run(compare(TOWN, scenarios, prices=PRICES, effort=hasty(), hubs=()))
    assert [verdict(found, index).low >= 0 for index in (1, 2)] == [True, True]


def test_a_ban_does_not_save_by_the_light_vans_that_it_offers():
    ban = Scenario("Ban", {"zone": CENTRE, "heavy_ban": [0, 1000]})
    found = run(compare(on_a_line({"x": 30}), [ban], **QUICK))
    assert found.results[1].plan.routes[0].vehicle.name == "vehicle (light van)"
    assert found.total(1) == found.total(0)


def test_who_pays_for_feeders_charges_and_moved_windows():
    toll = {"zone": [[5, -1], [15, -1], [15, 1], [5, 1]], "zone_charge": 7}
    by_bike = [replace(one, allowed=("cargo bike",)) for one in TOWN.customers[1:]]
    instance = replace(TOWN, customers=(TOWN.customers[0], *by_bike))
    found = run(
        compare(instance, [Scenario("Toll", toll), Scenario("Later", {"shift": 15})], **QUICK)
    )
    # The bike is the cheaper feeder: two trips of 30 each way, each 65/420 of its day.
    assert found.total(0) == approx(found.results[0].plan.cost.total + 2 * (60 + 10 * 65 / 420))
    assert figures(found, 0)[DISTANCE] == approx((found.results[0].plan.distance + 120) / 3)
    assert (figures(found, 1)["City's income (JPY)"], figures(found, 2)[MOVED]) == (7, 45)
    assert "pays the city 7 JPY" in conclusions(found)[1]


@pytest.mark.parametrize(("wage", "closed"), [(0, True), (9, False)])
def test_a_hub_is_used_only_if_it_pays_for_its_feeders(wage, closed):
    instance = replace(TOWN, fleet=(replace(TRUCK, voc=1, wage=wage), BIKE), traffic=())
    effort = Effort(iterations=200, prove=True)
    found = run(compare(instance, [], prices=PRICES, effort=effort))
    ranking, totals = found.study.ranking(found.study.baseline), []
    for order in permutations((1, 2, 3)):
        for cut in range(4):
            by_bike = Itinerary(1, tuple((one,) for one in order[cut:]))
            plan, faults = audit_plan(ranking.problem, [Itinerary(0, (order[:cut],)), by_bike])
            totals += [] if faults else [ranking.total(plan)]
    assert solve(instance, PRICES, iterations=200).plan.vehicles == 2
    assert (found.total(0), found.has_feeders) == (approx(min(totals)), not closed)
    assert found.results[0].lower_bound < found.bound(0) <= min(totals) + 1e-9
    assert found.is_optimal(0) == closed  # the bound counts one feeder trip, and two are needed


def test_a_shared_terminal_is_fed_from_the_carriers_depots():
    line = on_a_line({"x": 10, "carrier": "A", "demand": 3}, {"x": 20, "carrier": "B"}, capacity=3)
    line = replace(line, carrier_depots=(Site("a", -5, 0, opens=0, closes=1000, carrier="A"),))
    found = run(cooperate(line, prices=Prices(voc=1, fixed_cost=100), effort=Effort(iterations=20)))
    assert [found.extra(index) for index in range(3)] == approx([0, 0, 10 + 100 * 10 / 1000])


def test_a_buffer_is_replayed_against_the_real_windows():
    line = on_a_line({"x": 10, "closes": 12})
    found = run(compare(line, [Scenario("Buffer", {"buffer": 5})], **QUICK))
    assert found.total(1) == found.total(0) + 3 * 5
    assert bad_day_figures(found, 1, Delays())["With no delay (JPY)"] == found.total(0)


def test_a_low_emission_zone_bans_exhausts_and_offers_electric_twins():
    problem = pull_levers(town(), {"zone": CENTRE, "low_emission_zone": 30})
    assert (problem.instance.zone.banned, problem.instance.vehicles) == (("truck",), 2)
    assert problem.instance.fleet[2] == replace(TRUCK, name="electric truck", fixed_cost=130)
    assert [bool(audit_plan(problem, [Itinerary(k, ((1, 3, 2),))])[1]) for k in (0, 2)] == [
        True,
        False,
    ]


def test_a_heavy_vehicle_is_in_the_zone_only_outside_the_ban():
    problem = pull_levers(town(traffic=()), {"zone": CENTRE, "heavy_ban": [150, 180]})
    assert [(one.opens, one.closes) for one in problem.vehicles[2:]] == [(60, 150), (180, 600)]
    faults = [audit_plan(problem, [Itinerary(k, ((1, 3, 2),))])[1] for k in (0, 2, 3)]
    assert ("cannot get to" in faults[0][0], "its hours end" in faults[1][0], faults[2]) == (
        True,
        True,
        [],
    )
    with pytest.raises(InputError, match="end must be at least 150"):
        pull_levers(town(), {"zone": CENTRE, "heavy_ban": [150, 100]})


def test_a_charge_by_type():
    toll = {"zone": [[5, -1], [28, -1], [28, 1], [5, 1]], "zone_charge": 10}
    plan = price_plan(pull_levers(town(), toll | {"cargo bike.charge_factor": 0.2}), PLAN)
    assert {one.vehicle.name: one.cost.zone for one in plan.routes} == {
        "truck": 10,
        "cargo bike": 2,
    }


def test_a_carbon_price_charges_the_co2_of_driving():
    problem = Problem(on_a_line({"x": 30}))
    before, after = (price_plan(pull_levers(problem, {"carbon_price": n}), [[1]]) for n in (0, 1e4))
    assert after.cost.total - before.cost.total == approx(1e4 * 20 * 490 / 1e6)


def test_a_bike_hub_and_an_electric_range_work_without_a_fleet():
    problem = Problem(on_a_line({"x": 30}, {"x": 34}, vehicles=1))
    hub = pull_levers(problem, {"bike_hub": 2}).instance
    assert (hub.other_depots[0].x, hub.fleet[1].count, hub.fleet[1].capacity, hub.vehicles) == (
        32,
        2,
        15,
        3,
    )
    assert pull_levers(problem, {"electric_range": 20}).vehicles[0].range == approx(60)
