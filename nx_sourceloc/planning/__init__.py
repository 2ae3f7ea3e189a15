"""Private. Plans under loads, failures, distances and costs.

``checking`` says what a choice of options achieves, and which rows it breaks.
``covering`` finds the cheapest choice that meets given rows, and knows no network.
``searching`` lets the two take turns until a plan meets its bound.
"""
