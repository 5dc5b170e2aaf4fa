"""Inputs that invite a quietly wrong answer: huge stand-ins, far points, labels, narrow floats and copies."""

import copy
import itertools
import math
import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from mcf_core import Infeasible, Metric, Points, Solver, Stack, assign, check, decide, ship, solve


def best_whole_total(supplies: Any, capacity: int, costs: Any, opening: Any) -> float:
    rows, columns = costs.shape
    plans = map(np.array, itertools.product(range(columns), repeat=rows))
    valid = (to for to in plans if np.bincount(to, supplies).max() <= capacity)
    return min(math.fsum([*(supplies * costs[range(rows), to]), *opening[np.unique(to)]]) for to in valid)


@pytest.mark.parametrize("never", [1e9, 1e12, 1e18, 1e300])
@pytest.mark.parametrize("seed", range(6))
def test_a_huge_stand_in_does_not_blur_the_other_costs(never: float, seed: int) -> None:
    rng = np.random.default_rng(seed)
    supplies, costs, opening = rng.integers(1, 4, 5), rng.random((5, 4)) * 9, rng.random(4) * 9
    costs, opening = (costs.round(), opening.round()) if seed & 1 else (costs, opening)
    costs[range(4), rng.permutation(4)] = never
    if seed & 2:
        opening[0] = never
    best = best_whole_total(supplies, 7, costs, opening)
    for form in costs, sparse.coo_array((costs.ravel(), np.ones_like(costs).nonzero())):
        found = decide(supplies, 7, form, whole_rows=True, opening_costs=opening)
        assert found.is_proven and found.bound <= best and found.total == pytest.approx(best, rel=1e-12)


def test_a_stand_in_that_must_be_used_leaves_the_rest_optimal() -> None:
    costs = np.array([[1e12, 1e12, 1e12], [0.9, 0.1, 0.5], [0.1, 0.9, 0.5]])
    assert decide(1, 1, costs, whole_rows=True).columns.tolist() == [2, 1, 0]


def test_a_coarse_unit_proves_nothing() -> None:
    found = decide(1, 1, [[1.4, 0.6], [0.6, 1.4]], whole_rows=True, unit=1)
    assert not found.is_proven and found.bound <= 1.2 <= found.cost
    assert found.cost == pytest.approx(1.2 if found.columns[0] else 2.8)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock"])
@pytest.mark.parametrize("far", [1e7, -1e13])
@pytest.mark.parametrize("size", [(6, 3), (42_000, 100)])
def test_a_far_point_does_not_blur_the_other_distances(metric: Metric, far: float, size: tuple[int, int]) -> None:
    rng, room = np.random.default_rng(1), size[0] // size[1] + 1
    homes, sites = rng.random((size[0], 2)), rng.random((size[1], 2))
    near, one_more = ship(1, room, cdist(homes, sites, metric)), np.vstack([sites, [far, far]])
    assert ship(1, room, Points(homes, one_more, metric)).cost == pytest.approx(near.cost, rel=1e-9)
    assert decide(1, room, Points(homes, one_more, metric)).cost == pytest.approx(near.cost, rel=1e-9)

    # A far row takes some place, and the others share the rest as well as can be.
    found = ship(1, room, Points(np.vstack([homes, [far, far]]), sites, metric))
    rest = ship(1, room - np.bincount(found.columns[-1:], minlength=size[1]), costs := cdist(homes, sites, metric))
    assert costs[found.rows[:-1], found.columns[:-1]].sum() == pytest.approx(rest.cost, rel=1e-9)


def test_labels_in_another_order_are_refused() -> None:
    costs = pd.DataFrame([[1, 5], [7, 2]], index=["a", "b"], columns=["x", "y"])
    have, want = pd.Series({"a": 1, "b": 3}), pd.Series({"x": 1, "y": 3})
    arcs = pd.DataFrame({"tail": [0, 0], "head": [1, 1], "capacity": [3, 9], "cost": [1, 4]})
    ends = arcs["tail"], arcs["head"], arcs["capacity"]
    assert ship(have, want, costs).cost == ship(pd.Series([1, 3]), want, costs).cost == 7
    assert solve(*ends, arcs["cost"], pd.Series([5, -5])).cost == 11
    calls: list[Any] = [
        lambda: ship(have[::-1], want, costs),
        lambda: ship(have, want[::-1], costs, maximize=True),
        lambda: ship([have[::-1]], [want], Stack([costs])),
        lambda: ship(have[::-1], 9, Points(costs, costs)),
        lambda: assign(Points(costs, costs[["y", "x"]])),
        lambda: decide(have, want[::-1], costs),
        lambda: decide(1, want, costs.to_numpy(), opening_costs=want[::-1]),
        lambda: solve(*ends, arcs["cost"][::-1], [5, -5]),
        lambda: solve(*ends, 1, pd.Series({1: -5, 0: 5})),
        lambda: check(*ends, 1, [5, -5], flows=pd.Series({1: 2, 0: 3})),
        lambda: Solver(*ends, 1, [5, -5]).set_costs(pd.Series([0, 1]), arcs["cost"][::-1]),
    ]
    for call in calls:
        with pytest.raises(ValueError, match="label"):
            call()


@pytest.mark.parametrize("supplies", [[2, 3], [2.0, 3.0]])
@pytest.mark.parametrize("unlimited", [None, np.inf])
def test_a_demand_may_have_no_limit(supplies: Any, unlimited: float | None) -> None:
    costs = np.array([[1, 5], [1, 3]])
    for form in costs, sparse.csr_array(costs), Points([0, 2], [1, 5]):
        best = ship(supplies, [1, unlimited], form)
        assert (best.cost, best.prices.tolist(), best.amounts.dtype) == (15, [4, 0], np.array(supplies).dtype)
        assert ship(supplies, unlimited, form).cost == 5
    capacities: list[list[float | None]] = [[1, unlimited], [9.5, 0]]
    assert ship(supplies, capacities, Stack([costs, costs])).costs.tolist() == [15, 5]


@pytest.mark.parametrize("seed", range(20))
def test_narrow_floats_balance_within_their_precision(seed: int) -> None:
    rng = np.random.default_rng(seed)
    gives, takes = (side / side.sum() for side in rng.random((2, 9), np.float32))
    costs, (tails, heads) = rng.random((9, 9)), np.indices((9, 9)).reshape(2, -1)
    best, supplies = ship(gives, takes, costs), np.concatenate([gives, -takes])
    assert np.bincount(best.columns, best.amounts) == pytest.approx(takes, rel=1e-6)
    network = tails, heads + 9, None, costs.ravel(), supplies
    assert Solver(*network).solve().cost == pytest.approx(best.cost) and check(*network, flows=solve(*network).flows)

    # Two separate parts, which are off in opposite ways.
    twice = np.r_[tails, heads + 27], np.r_[heads + 9, tails + 18], None, np.tile(costs.ravel(), 2)
    assert solve(*twice, np.r_[supplies, -supplies]).cost == pytest.approx(2 * best.cost, rel=1e-5)
    with pytest.raises(Infeasible):
        solve(*network[:4], np.concatenate([gives * np.float32(1.0001), -takes]))


@pytest.mark.parametrize("number", [int, float])
@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_of_a_solver_shares_nothing(number: Any, clone: Any) -> None:
    solver = Solver([0], [1], 3, number(1), [number(5), number(-5)])
    solver.add_arcs([0, 0], 1, None, [4, 9], lower_bounds=[0, 1])
    assert solver.solve().cost == 16
    other = clone(solver)
    assert other.solve().cost == 16 and type(other.solve().cost) is number
    other.set_costs(0, 6)
    assert (other.solve().cost, solver.solve().cost) == (25, 16)
