"""Times OR-Tools on one DIMACS file, with the arguments and output of lemon_peer.cc but no method."""

import signal
import sys
import time
from pathlib import Path

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow


def main(path: Path, limit: int) -> None:
    with path.open() as lines:
        arcs = np.loadtxt((line[2:] for line in lines if line[0] == "a"), dtype=np.int64, ndmin=2)
    if arcs[:, 2].any():
        sys.exit("OR-Tools takes no lower bounds")
    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(arcs[:, 0] - 1, arcs[:, 1] - 1, arcs[:, 3], arcs[:, 4])
    with path.open() as lines:
        for _, node, supply in (line.split() for line in lines if line[0] == "n"):
            solver.set_node_supply(int(node) - 1, int(supply))
    signal.alarm(limit)
    start = time.perf_counter()
    status = solver.solve()
    print(status.name.lower(), solver.optimal_cost(), time.perf_counter() - start)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
