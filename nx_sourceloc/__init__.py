"""Exact source location in capacitated networks, for networkx and igraph.

Where do the fewest servers, depots or pumps go, so that every other node can receive a
flow of k from them and send l back? These functions implement the theory of Bárász,
Becker and Frank:

minimum_source_location
    The fewest sources. ``source_location_certificate`` adds the proof.
solid_sets, solid_partition
    The groups of nodes that hold together, whatever the demand.
basic_tree
    A tree in which every such group is connected.

Others serve resilience and reliability planning, under loads, failures and distances:

is_source_set, source_report, source_outages
    Check a plan's redundancy, see who falls short, and rank the contingencies.
minimum_cost_source_location, minimum_cost_upgrade
    The cheapest sites and links that meet all requirements.
maximum_source_coverage, minimum_lost_load
    The most nodes served, or the least expected unserved energy, within a budget.
draw_source_location
    Any of these results on a map.

>>> import networkx as nx
>>> import nx_sourceloc as nxs
>>> len(nxs.minimum_source_location(nx.barbell_graph(3, 0), k=2))
2

The names in ``__all__`` are the whole public interface; all submodules are private.
"""

from nx_sourceloc._preload import preload as _preload_modules
from nx_sourceloc.adapters._messages import InputWarning
from nx_sourceloc.algorithms._alternatives import source_alternatives
from nx_sourceloc.algorithms._budget import (
    maximum_source_connectivity,
    source_connectivity_profile,
)
from nx_sourceloc.algorithms._connectivity import is_source_set, source_connectivity
from nx_sourceloc.algorithms._cost import SourcePlan, minimum_cost_source_location
from nx_sourceloc.algorithms._coverage import SourceCoverage, maximum_source_coverage
from nx_sourceloc.algorithms._explanation import (
    SourceFlow,
    local_source_connectivity,
    source_flow,
)
from nx_sourceloc.algorithms._hypergraph import (
    hypergraph_basic_tree,
    hypergraph_transversal,
)
from nx_sourceloc.algorithms._location import (
    minimum_source_location,
    source_location_certificate,
)
from nx_sourceloc.algorithms._lost_load import BudgetPlan, minimum_lost_load
from nx_sourceloc.algorithms._outages import Outage, source_outages
from nx_sourceloc.algorithms._report import NodeReport, source_report
from nx_sourceloc.algorithms._solid import basic_tree, solid_partition, solid_sets
from nx_sourceloc.algorithms._upgrade import UpgradePlan, minimum_cost_upgrade
from nx_sourceloc.drawing import draw_source_location

_preload_modules()

__version__ = "0.9.0"

__all__ = [
    "BudgetPlan",
    "InputWarning",
    "NodeReport",
    "Outage",
    "SourceCoverage",
    "SourceFlow",
    "SourcePlan",
    "UpgradePlan",
    "basic_tree",
    "draw_source_location",
    "hypergraph_basic_tree",
    "hypergraph_transversal",
    "is_source_set",
    "local_source_connectivity",
    "maximum_source_connectivity",
    "maximum_source_coverage",
    "minimum_cost_source_location",
    "minimum_cost_upgrade",
    "minimum_lost_load",
    "minimum_source_location",
    "solid_partition",
    "solid_sets",
    "source_alternatives",
    "source_connectivity",
    "source_connectivity_profile",
    "source_flow",
    "source_location_certificate",
    "source_outages",
    "source_report",
]
