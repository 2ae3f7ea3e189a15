"""The default oracle."""

from nx_sourceloc.cuts._network import Direction, Network
from nx_sourceloc.cuts._oracle import Amounts, Flow, Oracle

try:
    from nx_sourceloc.cuts._kernel import Kernel
except ModuleNotFoundError as error:
    raise ImportError(
        "nx_sourceloc's compiled kernel has not been built for this Python. If this "
        "is a source checkout, build it by running `python -m pip install -e .` in "
        "its top folder (needs a C compiler). To use a copy that is already "
        "installed, start Python outside the checkout."
    ) from error


class KernelOracle(Kernel, Oracle):
    """Augmenting paths in compiled code, on int64 or on Python integers."""

    def __init__(self, network: Network) -> None:
        Oracle.__init__(self, network)
        Kernel.__init__(self, network, self.is_source, self.load, self.congested)

    def max_flow(self, v: int, cutoff: int, direction: Direction, /) -> Flow:
        amounts: Amounts = {}
        return Flow(self.cut_and_flow(v, cutoff, direction, amounts), amounts)

    def like(self, network: Network) -> Oracle:
        return KernelOracle(network)
