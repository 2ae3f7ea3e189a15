"""Private. Plans under loads, failures, distances and costs.

``checking`` says what a choice of options achieves, and which rows it breaks.
``covering`` finds the cheapest choice that meets given rows, and knows no network.
``repairing`` makes a plan of a choice, by changing the checker's flows step by step.
``routing`` proposes plans of whole routes, for networks along streets.
``steiner`` finds a first tree and a bound, from the paths that every plan must hold.
``searching`` lets them take turns until a plan meets its bound.
"""
