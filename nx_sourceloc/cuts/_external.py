"""Oracles that leave the flows to a maximum flow solver of the user's choice."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import networkx as nx

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Arcs, Direction, Network
from nx_sourceloc.cuts._oracle import Cut, Flow, Oracle

Arc = tuple[int, int]


class FlowSolver(ABC):
    """Maximum flows from node ``n`` of a simple digraph on the nodes ``0..n``.

    Only the capacities of the supply arcs, from ``n`` to each other node, change.
    """

    @abstractmethod
    def solve(self, supply: Sequence[int], sink: int, cutoff: int) -> dict[Arc, int]:
        """Return the positive arc values of a maximum flow or preflow.

        The solver may stop once ``cutoff`` has arrived.
        """


SolverFactory = Callable[[dict[Arc, int], Sequence[int]], FlowSolver]
"""Takes the capacity of each arc and the largest supply of each node."""


class ExternalOracle(Oracle):
    """Asks a solver for a flow and reads the cut from the residual network."""

    def __init__(self, network: Network, make_solver: SolverFactory) -> None:
        super().__init__(network)
        self._make_solver = make_solver
        self._problems: dict[Direction, _FlowProblem] = {}

    def min_cut(self, v: int, cutoff: int, direction: Direction, /) -> Cut | None:
        cut = self.max_flow(v, cutoff, direction).cut
        return cut and (cut[0], [u for u in cut[1] if u < self.network.n])

    def set_capacities(self, arcs: int | IntArray, capacities: int | IntArray) -> None:
        super().set_capacities(arcs, capacities)
        self._problems.clear()

    def for_network(self, network: Network) -> Oracle:
        return ExternalOracle(network, self._make_solver)

    def max_flow(self, v: int, cutoff: int, direction: Direction, /) -> Flow:
        if direction not in self._problems:
            arcs = self.network.arcs_with_valves(direction, self.capacities)
            self._problems[direction] = _FlowProblem(
                self.network.size, arcs, self._make_solver
            )
        problem = self._problems[direction]
        flow = problem.maximum_flow(self.is_source, v, cutoff)
        flow = {arc: x for arc, x in flow.items() if max(arc) < self.network.size}
        for _, head in flow:
            if head != v and head < self.network.n:
                self.traffic[head] += 1
        value = sum(
            flow.get((u, v), 0) - flow.get((v, u), 0) for u in problem.neighbors[v]
        )
        if value >= cutoff:
            return Flow(None, flow)
        side = problem.nodes_that_reach(v, flow)
        if any(self.is_source[u] for u in side) or problem.capacity_into(side) != value:
            raise nx.NetworkXError(
                "flow_func did not return a maximum flow. Correct it, or leave it out."
            )
        return Flow((value, side), flow)


class _FlowProblem:
    """The network as a simple digraph, turned so that flow leaves the sources."""

    def __init__(self, size: int, arcs: Arcs, make_solver: SolverFactory) -> None:
        self.capacity: dict[Arc, int] = {}
        self.neighbors: list[dict[int, None]] = [{} for _ in range(size)]
        # More than a node can pass on, so that no minimum cut crosses a supply arc.
        self.supply = [1] * size
        for v, u, amount in zip(*(x.tolist() for x in arcs), strict=True):
            self.capacity[u, v] = self.capacity.get((u, v), 0) + amount
            self.neighbors[u][v] = self.neighbors[v][u] = None
            self.supply[u] += amount
        self.solver = make_solver(self.capacity, self.supply)

    def maximum_flow(
        self, is_source: memoryview, v: int, cutoff: int
    ) -> dict[Arc, int]:
        supply = [most * on for most, on in zip(self.supply, is_source, strict=True)]
        return self.solver.solve(supply, v, cutoff)

    def nodes_that_reach(self, sink: int, flow: dict[Arc, int]) -> list[int]:
        """Search the residual network backwards from the sink."""
        side, seen = [sink], {sink}
        for v in side:
            for u in self.neighbors[v]:
                used = flow.get((u, v), 0) - flow.get((v, u), 0)
                if u not in seen and used < self.capacity.get((u, v), 0):
                    seen.add(u)
                    side.append(u)
        return side

    def capacity_into(self, side: list[int]) -> int:
        inside = set(side)
        return sum(
            self.capacity.get((u, v), 0)
            for v in side
            for u in self.neighbors[v]
            if u not in inside
        )
