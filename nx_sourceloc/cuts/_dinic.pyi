from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

def route(
    first: IntArray,
    heads: IntArray,
    opposites: IntArray,
    room: IntArray,
    balance: IntArray,
    is_source: Mask,
) -> None: ...
