"""How much to run. ``MORE_CASES=3`` is the long run, as in ``.ci/run``.

The short run has a third of the seeded cases, and two variants of each test with the
mark ``sampled``.
"""

import os
import random

MORE_CASES = int(os.environ.get("MORE_CASES", 1))
IS_LONG_RUN = MORE_CASES > 1


def scaled(full_count):
    return full_count * MORE_CASES // 3


def variants_to_leave_out(tests):
    """Keep each test's first variant, and another that differs from test to test."""
    if IS_LONG_RUN:
        return set()
    variants = {}
    for test in tests:
        if test.get_closest_marker("sampled"):
            variants.setdefault(test.nodeid.partition("[")[0], []).append(test)
    left_out = set()
    for name, (_, *others) in variants.items():
        random.Random(name).shuffle(others)
        left_out.update(others[1:])
    return left_out
