"""Assignment, transport and their discrete forms, against linear programs, brute force and the prices."""

import itertools
import tracemalloc
from dataclasses import astuple
from functools import partial
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog
from scipy.spatial.distance import cdist

from mcf_core import Metric, Points, Shipping, Stack, assign, decide, ship


def random_amounts(seed: int) -> tuple[Any, Any]:
    rng = np.random.default_rng(seed)
    supplies, demands = (rng.integers(0, 6, rng.integers(1, 8)) for _ in range(2))
    return (supplies / 3, demands / 3) if seed & 1 else (supplies, demands)


def assert_is_best(best: Shipping, supplies: Any, demands: Any, costs: Any) -> None:
    rows, columns = costs.shape
    sums = np.vstack([np.kron(np.eye(rows), np.ones(columns)), np.kron(np.ones(rows), np.eye(columns))])
    usable = np.isfinite(costs)
    bounds = [(0, None if each else 0) for each in usable.flat]
    plan = linprog(np.where(usable, costs - 1000, 0).ravel(), sums, np.r_[supplies, demands], bounds=bounds).x
    assert (best.placed, best.cost) == pytest.approx((plan.sum(), plan @ np.where(usable, costs, 0).ravel()), abs=1e-8)

    assert best.amounts @ costs[best.rows, best.columns] == pytest.approx(best.cost, abs=1e-8)
    assert (best.amounts > 1e-9).all() and (np.diff(best.rows * columns + best.columns) > 0).all()
    left = supplies - np.bincount(best.rows, best.amounts, rows)
    room = demands - np.bincount(best.columns, best.amounts, columns)
    assert min(left.min(), room.min()) > -1e-9
    values = costs + best.prices.astype(float)
    least = values.min(axis=1)
    assert values[best.rows, best.columns] == pytest.approx(least[best.rows], abs=1e-8)
    assert (best.prices >= 0).all() and (best.prices[room > 1e-9] < 1e-8).all()
    assert least[left > 1e-9].min(initial=np.inf) > least[best.rows].max(initial=-np.inf) - 1e-8


@pytest.mark.parametrize("seed", range(60))
def test_dense_and_sparse_costs_ship_the_most_at_least_cost(seed: int) -> None:
    supplies, demands = random_amounts(seed)
    rng, shape = np.random.default_rng(seed), (len(supplies), len(demands))
    costs = rng.normal(size=shape) if seed & 2 else rng.integers(-3, 9, shape)
    assert_is_best(ship(supplies, demands, costs), supplies, demands, costs)

    usable = rng.random(shape) < 0.6
    gated = np.where(usable, costs, np.inf)
    listed = sparse.coo_array((costs[usable], usable.nonzero()), shape=shape)
    for form in gated, listed, sparse.csc_matrix(listed), sparse.csr_array(np.where(gated == 0, 1e-300, gated)):
        assert_is_best(ship(supplies, demands, form), supplies, demands, gated)
    assert ship(supplies, demands, -listed, maximize=True).cost == pytest.approx(-ship(supplies, demands, gated).cost)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock"])
@pytest.mark.parametrize("dimension", [1, 2, 3, 7])
def test_points_agree_with_their_matrix(metric: Metric, dimension: int) -> None:
    for seed in range(12):
        supplies, demands = random_amounts(seed)
        rng = np.random.default_rng(seed)
        rows, columns = (1e7 + rng.normal(size=(len(side), dimension)) for side in (supplies, demands))
        best = ship(supplies, demands, Points(rows, columns, metric))
        assert_is_best(best, supplies, demands, cdist(rows, columns, metric))


@pytest.mark.parametrize("seed", range(24))
def test_wide_points_are_proven_by_their_prices(seed: int) -> None:
    rng = np.random.default_rng(seed)
    few, many = rng.random((3, 2)), rng.random((14, 2))
    supplies, demands = rng.integers(0, [4, 30][seed % 2], 3), rng.integers(0, 4, 14)
    gives, takes = (side / 3 if seed & 2 else side for side in (supplies, demands))
    assert_is_best(ship(gives, takes, Points(few, many)), gives, takes, cdist(few, many))


@pytest.mark.parametrize("dtype", [np.int64, np.float64])
@pytest.mark.parametrize("maximize", [False, True])
def test_small_arrays_give_what_lists_do(dtype: Any, maximize: bool) -> None:
    for seed in range(20):
        supplies, demands = random_amounts(seed)
        costs = np.random.default_rng(seed).integers(-9, 9, (len(supplies), len(demands))).astype(dtype)
        for solve in partial(ship, supplies, demands), assign:
            plain = astuple(solve(costs.tolist(), maximize=maximize))
            for array in costs, np.asfortranarray(costs), np.repeat(costs, 2, axis=1)[:, ::2]:
                np.testing.assert_equal(astuple(solve(array, maximize=maximize)), plain)


def test_points_take_any_unit_and_huge_demands() -> None:
    for unit in 1e-60, 1, 1e60:
        best = ship([0.1, 0.2], [1e300, 0.25], Points([0, unit], [3 * unit, unit], "sqeuclidean"))
        assert best.cost / unit**2 == pytest.approx(0.1 * 1 + 0.05 * 4)
    assert assign(Points([[0, 0]], [[0, 90]], "great-circle")).cost == pytest.approx(10_007_557, abs=1)
    assert assign(Points([5, 5], [5])).cost == 0


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_empty_problems_ship_nothing(shape: tuple[int, int]) -> None:
    for costs in np.zeros(shape), sparse.csr_array(shape), Points(np.zeros(shape[0]), np.zeros(shape[1])):
        best = assign(costs)
        assert (best.cost, best.placed, len(best.rows), len(best.prices)) == (0, 0, 0, shape[1])
        assert decide(1, 1, costs, whole_rows=True).placed == 0


def test_assign_takes_every_layout_and_dtype() -> None:
    costs = np.random.default_rng(1).integers(0, 99, (7, 9))
    unaligned = np.frombuffer(b"\0" + costs.tobytes(), np.int64, offset=1).reshape(7, 9)
    forms: list[NDArray[Any]] = [costs, costs.tolist(), costs.T, costs[::-1], np.asfortranarray(costs), unaligned]
    for form in forms + [costs.astype(dtype) for dtype in ("u1", ">i8", "f4", "f8", ">f8", "O")]:
        for maximize in False, True:
            assert assign(form, maximize=maximize).cost == costs[linear_sum_assignment(costs, maximize)].sum()


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_contiguous_matrix_is_not_copied(order: Any) -> None:
    costs = np.array(1 - np.eye(400), order=order)
    tracemalloc.start()
    assert assign(costs).cost == ship(0.5, 0.5, costs).cost == 0
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < costs.nbytes / 10


def test_a_stack_gives_what_its_problems_give_alone() -> None:
    rng = np.random.default_rng(2)
    costs = rng.random((300, 6, 7))
    alone = [assign(each) for each in costs]
    for threads in 1, None:
        together = assign(Stack(costs), threads=threads)
        assert together.costs.tolist() == [best.cost for best in alone]
        assert together.columns.reshape(300, 6).tolist() == [best.columns.tolist() for best in alone]
    assert assign(Stack(-costs), maximize=True)[-1].cost == -alone[-1].cost
    untyped: Any = assign(costs[:2].tolist())
    assert [best.cost for best in untyped[:]] == [best.cost for best in alone[:2]]
    assert len(assign(Stack([]))) == 0

    supplies, demands = zip(*map(random_amounts, range(9)), strict=True)
    ragged = [rng.random((len(one), len(other))) for one, other in zip(supplies, demands, strict=True)]
    for best, *problem in zip(ship(supplies, demands, Stack(ragged)), supplies, demands, ragged, strict=True):
        assert_is_best(best, *problem)
    each_own, shared = rng.random((3, 6)), rng.random(7)
    assert_is_best(ship(each_own, shared, Stack(costs[:3]))[2], each_own[2], shared, costs[2])


@pytest.mark.parametrize("seed", range(12))
def test_decisions_agree_with_brute_force(seed: int) -> None:
    rng = np.random.default_rng(seed)
    supplies, opening = rng.integers(1, 4, 5), rng.integers(0, 9, 3) * (0.3 if seed & 1 else 1)
    rows, columns = rng.integers(0, 9, (5, 2)), rng.integers(0, 9, (3, 2))
    costs = cdist(rows, columns, "cityblock").astype(int) + 1
    best = min(
        supplies @ costs[range(5), choice] + opening[list(set(choice))].sum()
        for choice in itertools.product(range(3), repeat=5)
        if len(set(choice)) <= 2 and np.bincount(choice, supplies).max() <= 9
    )
    forms = (costs, 0), (np.asfortranarray(costs, float), 0), (sparse.csr_array(costs), 0)
    for form, less in (*forms, (Points(rows, columns, "cityblock"), supplies.sum())):
        found = decide(supplies, 9, form, whole_rows=True, open_at_most=2, opening_costs=opening)
        assert found.bound <= found.total == pytest.approx(best - less)
        assert found.amounts.tolist() == supplies.tolist() and set(found.columns) == set(found.open_columns)


def test_the_other_rules_of_decide_apply() -> None:
    costs = np.array([[1, 2, np.inf], [1, 3, 9], [np.inf, 4, 1]])
    fewest = decide(2, None, costs, open_fewest=True)
    assert (fewest.open_columns.tolist(), fewest.cost, fewest.open_bound, fewest.is_proven) == ([1], 18, 1, True)
    assert decide(2, None, costs, open_at_most=1, always_open=[2]).open_columns.tolist() == [0, 2]
    assert decide([2, 3, 1], 4, costs, whole_rows=True).cost == 8
    assert decide([2, 3, 1], 4, costs, split_over=1).cost == 7
    assert decide(1, 1, [[1.3]], unit=0.5).cost == 1.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assign([1, 2]), "give a matrix"),
        (lambda: assign([[1, np.nan]]), "row 0.*column 1"),
        (lambda: assign(sparse.csr_array([[1, np.nan]])), r"costs\[0, 1\] is nan"),
        (lambda: assign(Stack([[[1]], [[np.nan]]])), "problem 1 of the stack"),
        (lambda: assign(Points([0], [1]), maximize=True), "maximised"),
        (lambda: ship([1, 1], [1], [[1]]), "supplies has 2 entries where 1"),
        (lambda: ship([-1], [1], [[1]]), "supply of row 0"),
        (lambda: ship([1], [-1], Points([0], [1])), r"demands\[0\] is -1"),
        (lambda: ship([np.nan], [1], sparse.csr_array([[1]])), r"supplies\[0\] is nan"),
        (lambda: ship([1, 1], 1, Stack([[[1]]])), "does not fit"),
        (lambda: Points([[0, np.inf]], [[0, 0]]), r"rows\[0, 1\] is inf"),
        (lambda: Points([[0, 0]], [[0]]), "2 coordinates"),
        (lambda: Points([-1e308], [1e308]), "span"),
        (lambda: Points([[120, 0]], [[0, 0]], "great-circle"), "latitude first"),
        (lambda: decide([0.5], [1], [[1]]), r"supplies\[0\] is 0.5"),
        (lambda: decide(1, 1, [[np.nan]]), r"costs\[0, 0\] is nan"),
        (lambda: decide(1, 1, [[1e30]], unit=1), "larger unit"),
        (lambda: decide(1, 1, [[1]], open_at_most=-1), "open_at_most"),
        (lambda: decide(1, 1, [[1]], open_at_most=1, open_fewest=True), "not both"),
        (lambda: decide(1, 1, [[1]], effort=np.nan), "effort"),
    ],
)
def test_bad_input_is_named(call: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()
