"""Print a table of ratios, all measured in this run, and check every answer."""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path

from benchmarks import measure
from benchmarks.cases import Run
from benchmarks.files import read_case, read_district, read_steiner
from benchmarks.sections import SECTIONS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "files",
        nargs="*",
        metavar="CSV[:K[:L]]",
        help="a network with the columns source, target and capacity, and its demands "
        "(L defaults to K, and K to the median capacity)",
    )
    paths = {"nargs": "+", "type": Path, "default": [], "metavar": "CSV"}
    parser.add_argument(
        "--steiner",
        **paths,
        help="Steiner instances with the columns source, target and price, and a row "
        "without a target for each terminal",
    )
    parser.add_argument(
        "--districts",
        **paths,
        help="streets with the columns source, target, length in m, and the target's "
        'load in kW; the name of the plant begins with "producer"',
    )
    parser.add_argument("--only", action="append", choices=SECTIONS, help="repeatable")
    parser.add_argument("--nodes", type=int, default=100_000, help="of the main cases")
    parser.add_argument(
        "--cap",
        type=float,
        default=20,
        help="seconds for a slow peer; time limits are half",
    )
    parser.add_argument(
        "--repeats", type=int, default=measure.most_repeats, help="of a timing, at most"
    )
    arguments = parser.parse_args()
    sections = arguments.only or SECTIONS
    if arguments.nodes < 2000 or arguments.cap <= 0 or arguments.repeats < 1:
        parser.error("--nodes must be at least 2000, and --cap and --repeats positive")
    measure.most_repeats = arguments.repeats
    try:
        files = [read_case(argument) for argument in arguments.files]
        steiner = {path.stem: read_steiner(path) for path in arguments.steiner}
        districts = {path.stem: read_district(path) for path in arguments.districts}
    except (OSError, ValueError) as error:
        parser.error(str(error))

    packages = ("networkx", "numpy", "igraph", "highspy")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, ", end="")
    print(f"Python {platform.python_version()}")
    print(", ".join(f"{name} {version(name)}" for name in packages))
    run = Run(arguments.nodes, arguments.cap, files, steiner, districts)
    for name in sections:
        SECTIONS[name](run)


if __name__ == "__main__":
    main()
