"""Print a table of ratios, all measured in this run, and check every answer."""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path

from benchmarks.cases import Run
from benchmarks.files import read_case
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
    parser.add_argument("--only", action="append", choices=SECTIONS, help="repeatable")
    parser.add_argument("--nodes", type=int, default=100_000, help="of the main cases")
    parser.add_argument("--cap", type=float, default=20, help="seconds for a slow peer")
    parser.add_argument("--plot", type=Path, help="where to save the scaling plot")
    arguments = parser.parse_args()
    sections = arguments.only or SECTIONS
    if arguments.plot and "scaling" not in sections:
        parser.error("--plot needs the section 'scaling'")
    if arguments.nodes < 2000 or arguments.cap <= 0:
        parser.error("--nodes must be at least 2000, and --cap positive")
    try:
        files = [read_case(argument) for argument in arguments.files]
    except (OSError, ValueError) as error:
        parser.error(str(error))

    packages = ("networkx", "numpy", "igraph", "highspy")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, ", end="")
    print(f"Python {platform.python_version()}")
    print(", ".join(f"{name} {version(name)}" for name in packages))
    run = Run(arguments.nodes, arguments.cap, files)
    for name in sections:
        SECTIONS[name](run)
    if arguments.plot:
        plot(run, arguments.plot)


def plot(run: Run, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    ax = figure.subplots()
    for (name, curve), marker in zip(run.curves.items(), "os^", strict=True):
        ax.loglog(*zip(*curve, strict=True), marker=marker, label=name)
    (small, _), *_, (large, seconds) = min(run.curves.values(), key=lambda c: c[-1][1])
    ax.loglog(
        [small, large], [seconds / 2 * small / large, seconds / 2], "k:", label="linear"
    )
    ax.set(xlabel="nodes", ylabel="seconds for the whole call")
    ax.grid(alpha=0.3)
    ax.legend()
    figure.savefig(path, dpi=130)


if __name__ == "__main__":
    main()
