"""How many seeded cases to run. ``MORE_CASES=3`` is the full run, as in ``.ci/run``."""

import os


def scaled(full_count):
    return full_count * int(os.environ.get("MORE_CASES", 1)) // 3
