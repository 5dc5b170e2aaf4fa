"""The stand-ins, against their originals."""

import inspect
import os
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import ot
import pandas as pd
import pytest
from scipy import sparse

from mcf_core import Infeasible, compat


@pytest.mark.parametrize(
    "module",
    [
        "networkx.algorithms.flow.tests.test_mincost",
        "networkx.algorithms.flow.tests.test_networksimplex",
        "scipy.optimize.tests.test_linear_assignment",
    ],
)
def test_the_originals_own_tests_pass(module: str, tmp_path: Path) -> None:
    command = [sys.executable, "-m", "pytest", "-q", "--noconftest", "-p", "no:cacheprovider", "-p", "swap_originals"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), *sys.path])}
    subprocess.run([*command, "--pyargs", module], cwd=tmp_path, env=environment, check=True)


@pytest.mark.parametrize("name", sorted(set(compat.__all__) - {"linear_sum_assignment"}))
def test_signatures_are_the_originals(name: str) -> None:
    def parameters(function: Any) -> list[tuple[str, Any]]:
        every = inspect.signature(function).parameters.values()
        return [(each.name, each.default) for each in every if not each.name.startswith("backend")]

    assert parameters(getattr(compat, name)) == parameters(getattr(ot if "emd" in name else nx, name))


def random_graph(seed: int, kind: Any) -> Any:
    """Its weights are so unlike that the optimum is unique."""
    rng, graph = np.random.default_rng(seed), kind()
    names = ["a", 1, (2, 3), frozenset(), 4.5]
    demands = rng.integers(-2, 3, 5)
    demands[0] -= demands.sum()
    graph.add_nodes_from((name, {"demand": int(demand)}) for name, demand in zip(names, demands, strict=True))
    for tail, head in rng.integers(0, 5, (14, 2)):
        limit = {"capacity": int(rng.integers(0, 6))} if rng.random() < 0.8 else {}
        graph.add_edge(names[tail], names[head], weight=int(rng.integers(-(10**5), 10**6)), **limit)
    return graph


def outcome(function: Any, *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except nx.NetworkXException as error:
        return type(error), str(error)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, nx.Graph])
def test_graphs_give_what_networkx_gives(kind: Any) -> None:
    for seed in range(100):
        graph = random_graph(seed, kind)
        for view in graph, graph.subgraph(list(graph)[:0:-1]), *([graph.reverse(False)] if graph.is_directed() else []):
            assert outcome(compat.network_simplex, view) == outcome(nx.network_simplex, view)
        nx.set_node_attributes(graph, 0, "demand")
        if not graph.is_multigraph():
            assert outcome(compat.max_flow_min_cost, graph, "a", 1) == outcome(nx.max_flow_min_cost, graph, "a", 1)


def test_the_largest_flow_takes_parallel_streets() -> None:
    edges = [(0, 1, "lane", 2, 1), (0, 1, "road", 9, 5), (1, 2, 0, 3, 1), (1, 2, 1, 1, 1)]
    for kind in nx.MultiDiGraph, nx.MultiGraph:
        flows = compat.max_flow_min_cost(kind([(*it[:3], {"capacity": it[3], "weight": it[4]}) for it in edges]), 0, 2)
        assert (flows[0][1], flows[1][2]) == ({"lane": 2, "road": 2}, {0: 3, 1: 1})


def test_floats_work_and_the_cut_is_the_cause() -> None:
    graph = nx.DiGraph([(0, 2, {"weight": 0.1}), (1, 2, {"weight": 0.7, "capacity": 0.25})])
    nx.set_node_attributes(graph, {0: -0.1, 1: -0.2, 2: 0.3}, "demand")
    assert compat.min_cost_flow_cost(graph) == pytest.approx(0.15)
    assert compat.max_flow_min_cost(graph, 1, 2) == {0: {2: 0}, 1: {2: 0.25}, 2: {}}
    graph[1][2]["capacity"] = 0.125
    with pytest.raises(nx.NetworkXUnfeasible) as caught:
        compat.min_cost_flow(graph)
    assert isinstance(caught.value.__cause__, Infeasible) and caught.value.__cause__.amount == pytest.approx(0.075)


def assert_alike(ours: Any, theirs: Any) -> None:
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys()
        ours, theirs = [ours[key] for key in theirs], list(theirs.values())
    assert type(ours) is type(theirs)
    if isinstance(theirs, list | tuple):
        for pair in zip(ours, theirs, strict=True):
            assert_alike(*pair)
    elif sparse.issparse(theirs):
        assert_alike(ours.toarray(), theirs.toarray())
    else:
        assert getattr(ours, "dtype", None) == getattr(theirs, "dtype", None)
        assert ours == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_transport_gives_what_pot_gives(seed: int) -> None:
    rng = np.random.default_rng(seed)
    a, b, costs = rng.dirichlet(np.ones(5)), rng.dirichlet(np.ones(7)), rng.random((5, 7))
    cases: list[tuple[Any, Any, Any]] = [
        (a, b, costs),
        ([], [], costs),
        (a.tolist(), b.tolist(), costs.tolist()),
        (a.astype("f4"), b.astype("f4"), costs.astype("f4")),
        (a, b, sparse.coo_array(costs)),
        (a + [1, -1, 0, 0, 0], b, costs),
        (a, b, costs + [np.inf, 0, 0, 0, 0, 0, 0]),
    ]
    for case in cases:
        for name, options in ("emd", {}), ("emd", {"log": True}), ("emd2", {}), ("emd2", {"return_matrix": True}):
            with warnings.catch_warnings(record=True, action="always") as ours:
                answer = getattr(compat, name)(*case, **options)
            with warnings.catch_warnings(record=True, action="always") as theirs:
                assert_alike(answer, getattr(ot, name)(*case, **options))
            assert {str(each.message) for each in ours} == {str(each.message) for each in theirs}
    several = rng.dirichlet(np.ones(7), 3).T
    assert_alike(compat.emd2(a, several, costs), ot.emd2(a, several, costs))
    assert_alike(compat.emd(a, 2 * b, costs, check_marginals=False), ot.emd(a, b, costs))
    for wrong in 2 * b, b[1:]:
        with pytest.raises(AssertionError):
            compat.emd(a, wrong, costs)


def test_duals_hold_for_bins_without_mass() -> None:
    a, b, costs = np.array([0, 0.5, 0.5]), np.array([0.25, 0, 0.75]), np.random.default_rng(1).random((3, 3))
    cost, log = compat.emd2(a, b, costs, log=True)
    assert (log["u"][:, None] + log["v"] <= costs + 1e-12).all()
    assert a @ log["u"] + b @ log["v"] == pytest.approx(cost) == ot.emd2(a, b, costs)


def test_emd_refuses_labels_in_another_order() -> None:
    costs = pd.DataFrame([[0.0, 1.0], [1.0, 0.0]], index=["p", "q"], columns=["x", "y"])
    a, b = pd.Series([0.25, 0.75], costs.index), pd.Series([0.25, 0.75], costs.columns)
    assert compat.emd2(a, b, costs) == 0
    for sides in (a[::-1], b), (a, b[::-1]):
        with pytest.raises(ValueError, match="label"):
            compat.emd2(*sides, costs)
