from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Demands, Direction, Network
from nx_sourceloc.cuts._oracle import ArcFlows, Cut

class Kernel:
    patience: int
    residual: IntArray
    directions_read: list[Direction]
    def __init__(
        self,
        network: Network,
        is_source: bytearray,
        traffic: IntArray,
        congested: list[int],
    ) -> None: ...
    def min_cut(self, v: int, cutoff: int, direction: Direction, /) -> Cut | None: ...
    def admit(self, v: int, demand: int, direction: Direction, /) -> Cut | None: ...
    def release(self, v: int, demands: Demands, /) -> Cut | None: ...
    def cut_and_flow(
        self, v: int, cutoff: int, direction: Direction, amounts: ArcFlows, /
    ) -> Cut | None: ...
    def min_cut_without(
        self, v: int, cutoff: int, direction: Direction, far: int, near: int, /
    ) -> Cut | None: ...
    def rising_cut(
        self, v: int, cutoff: int, direction: Direction, levels: IntArray, /
    ) -> Cut | None: ...
