"""Time limits, Ctrl-C, the interpreter's lock and memory."""

import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
from scipy import sparse

from mcf_core import Points, Solver, Stack, Stopped, assign, check, decide, solve

RNG = np.random.default_rng(1)


def long_ring() -> dict[str, Any]:
    """A network on which the zero flow is feasible, and cycle cancelling takes very long."""
    nodes, arcs = 50_000, 300_000
    tails = RNG.integers(0, nodes, arcs)
    heads = (tails + RNG.integers(1, 50, arcs)) % nodes
    terms = {"capacities": RNG.integers(1, 1000, arcs), "costs": RNG.integers(-(10**6), 10**6, arcs)}
    return {"tails": tails, "heads": heads, **terms, "supplies": np.zeros(nodes, int)}


def hard_matrix() -> Any:
    return np.outer(np.arange(300), np.arange(300))


# Each takes far longer than the tests wait.
LONG_SOLVES: dict[str, Callable[..., object]] = {
    "network": lambda **limit: solve(**long_ring(), algorithm="cycle-cancelling", **limit),
    "kept": lambda **limit: Solver(**long_ring()).solve(algorithm="cycle-cancelling", **limit),
    "points": lambda **limit: assign(Points(*RNG.random((2, 100_000, 8))), **limit),
    "decision": lambda **limit: decide(
        RNG.integers(20, 60, 2000),
        2000,
        Points(RNG.random((2000, 2)), RNG.random((60, 2))),
        whole_rows=True,
        open_at_most=41,
        effort=1e6,
        **limit,
    ),
    "stack": lambda **limit: assign(Stack([hard_matrix()] * 400), threads=1, **limit),
}


@pytest.mark.parametrize("name", LONG_SOLVES)
def test_ctrl_c_from_another_thread_stops_a_solve(name: str) -> None:
    """The other thread can only run during the native call if that releases the lock."""
    caller, is_over = threading.get_ident(), threading.Event()
    events: list[str] = []

    def note_native_calls(_frame: Any, event: str, function: Any) -> None:
        if event.startswith("c_") and function.__name__ in ("solve", "transport", "decide", "ship_stack"):
            events.append(event)

    def interrupt() -> None:
        while not is_over.wait(0.005):
            if events and not is_over.wait(0.02):
                return signal.pthread_kill(caller, signal.SIGINT)

    def handle(_signal: int, _frame: Any) -> None:
        events.append("signal")
        raise KeyboardInterrupt

    thread, usual = threading.Thread(target=interrupt), signal.signal(signal.SIGINT, handle)
    thread.start()
    sys.setprofile(note_native_calls)
    try:
        with pytest.raises(KeyboardInterrupt):
            LONG_SOLVES[name](time_limit=60)
    finally:
        sys.setprofile(None)
        is_over.set()
        thread.join()
        signal.signal(signal.SIGINT, usual)
    assert events == ["c_call", "signal", "c_exception"]


def test_a_stopped_solve_carries_its_best_flow() -> None:
    network = long_ring()
    for seconds in 0.2, 1, 5, 25:
        with pytest.raises(Stopped) as caught:
            solve(**network, algorithm="cycle-cancelling", time_limit=seconds)
        if (flows := caught.value.flows) is not None:
            break
    assert flows is not None and flows @ network["costs"] == caught.value.cost
    assert not check(**network, flows=flows)


@pytest.mark.parametrize("costs", [np.eye(3), sparse.eye_array(3), Points([0, 1], [2, 3]), Stack([np.eye(3)])])
def test_every_form_obeys_the_time_limit(costs: Any) -> None:
    with pytest.raises(Stopped) as caught:
        assign(costs, time_limit=0)
    assert caught.value.flows is None
    assert np.all(assign(costs, time_limit=np.inf).placed)


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_a_problem_too_large_for_memory_is_an_exception() -> None:
    program = """
import resource, numpy as np, mcf_core, pytest
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
pytest.raises(MemoryError, mcf_core.solve, [], [], [], [], np.zeros(200_000_000, int))
pytest.raises(MemoryError, mcf_core.assign, np.zeros((0, 900_000_000)))
homes, sites = np.random.default_rng(1).random((2, 100_000))
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
pytest.raises(MemoryError, mcf_core.decide, 1, None, mcf_core.Points(homes, sites[:3000]), open_at_most=3)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
