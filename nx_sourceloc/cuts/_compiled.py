"""The default oracle."""

from nx_sourceloc.cuts._kernel import Kernel
from nx_sourceloc.cuts._network import Direction, Network
from nx_sourceloc.cuts._oracle import Amounts, Flow, Oracle


class KernelOracle(Kernel, Oracle):
    """Augmenting paths in compiled code, on int64 or on Python integers."""

    def __init__(self, network: Network) -> None:
        Oracle.__init__(self, network)
        Kernel.__init__(self, network, self._flags, self.load, self.congested)

    def max_flow(self, v: int, cutoff: int, direction: Direction, /) -> Flow:
        amounts: Amounts = {}
        return Flow(self.cut_and_flow(v, cutoff, direction, amounts), amounts)

    def like(self, network: Network) -> Oracle:
        return KernelOracle(network)
