"""The Steiner relaxation: any plan holds a path from a source to each customer.

``_graph`` poses that question. ``_ascent`` bounds its cost, and ``_tree`` answers it.
``_cheapest`` and ``_budget`` turn both into the start of a search. ``_cutting`` is the
linear program that raises the bound, for rings too. ``_relaxation`` chooses among them.
"""
