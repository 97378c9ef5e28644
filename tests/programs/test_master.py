from pytest import approx

from solver.programs.master import Master

ALONE = {(1,): 10.0, (2,): 10.0, (3,): 10.0}
PAIRS = {(1, 2): 12.0, (2, 3): 12.0, (1, 3): 12.0}


def solved(master):
    return master.solve(10, lambda: False)


def test_new_routes_lower_the_lp_to_the_classic_half_solution():
    master = Master([1, 2, 3], sites=4, vehicles=3, scale=10)
    master.add(ALONE)
    assert solved(master).lp_value == approx(30)
    assert master.add(ALONE | PAIRS) == 3
    prices = solved(master)
    assert prices.lp_value == approx(18)
    assert prices.customers == approx([0, 6, 6, 6])
    assert master.weights() == approx(dict.fromkeys(PAIRS, 0.5))


def test_the_fleet_limit_has_a_shadow_price():
    master = Master([1, 2, 3], sites=4, vehicles=2, scale=10)
    master.add(ALONE | {(1, 2, 3): 40.0})
    prices = solved(master)
    # Half the dear route and half of each single: two vehicles, and 5 dearer than three.
    assert (prices.lp_value, prices.vehicle) == approx((35, 5))
