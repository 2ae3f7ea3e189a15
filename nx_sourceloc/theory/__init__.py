"""Private. The paper's algorithms, on nodes 0..n-1 and integer capacities.

M. Bárász, J. Becker and A. Frank, "An algorithm for source location in directed
graphs", Operations Research Letters 33 (2005), 221-230.

``_hypergraph``
    Basic trees and transversals of explicit hypergraphs (sections 2 and 4).
``_partition``
    The maximal solid sets that avoid a node (section 3.1).
``_basic_tree``, ``_own_edges``
    A tree in which every solid set is connected (section 3.2).
``_solid_sets``
    The parts of all those partitions, found along such a tree.
``_sweep``, ``_fewest_sources``
    The fewest sources, and the disjoint deficient sets that prove it (section 4.1).
``_inverse_problem``
    The largest demand that a number of sources can meet (section 5.2).
"""
