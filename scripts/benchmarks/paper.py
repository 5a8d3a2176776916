"""Rerun the experiments of arXiv:2104.00934 for CNOT count, depth and time, and write a CSV and plots."""

import argparse
import csv
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from tqdm import tqdm

from scripts.benchmarks import synthesis_cases as cases
from scripts.benchmarks.support.internals import Device, resolve_device
from scripts.benchmarks.support.peers import two_qubit_depth
from zxphase import parity_network

Method = Callable[[cases.Matrix], tuple[cases.Cnots, float]]

# Each method's line. Ours are solid, the paper's dashed, other tools' dotted.
STYLES = {
    "beam (auto)": ("#000000", "-"),
    "beam (auto), for depth": ("#009e73", "-"),
    "paper": ("#0072b2", "--"),
    "paper, window 50": ("#56b4e9", "--"),
    "paper, log-depth trees": ("#e69f00", "--"),
    "paper, greedy": ("#e69f00", "--"),
    "paper, greedy, window 50": ("#bbaa22", "--"),
    "Qiskit Gray-Synth": ("#d55e00", ":"),
    "PyZX Steiner Gray-Synth": ("#cc79a7", ":"),
    "PyZX Meijer-van de Griend": ("#882255", ":"),
}


class Point(NamedTuple):
    figure: str
    panel: str
    axis: str
    x: int
    arch: str
    qubits: int
    parities: int


class Row(NamedTuple):
    point: Point
    method: str
    cnots: float
    depth: float
    seconds: float


def points(quick: bool) -> Iterator[Point]:
    shares = (1, 10, 20, 40, 60, 80, 100) if quick else (1, 5, *range(10, 100, 10), 95, 100)
    for qubits in (7, 10, 13, 16):
        for share in shares:
            parities = max(1, share * (2**qubits - 1) // 100)
            yield Point("density", f"{qubits} qubits", "density, %", share, "all", qubits, parities)
    for qubits in (20, 30, 40, 50, 60):
        for share in (1, 10, 40, 100) if quick else shares:
            yield Point(
                "wide",
                f"{qubits} qubits",
                "parities, % of n²",
                share,
                "all",
                qubits,
                share * qubits**2 // 100,
            )
    for share in shares:
        yield Point("devices", "3x3 grid", "density, %", share, "square:9", 9, share * 511 // 100)
    for parities in (10, 50, 100, 250, 500, 1000):
        yield Point("devices", "Melbourne", "parities", parities, "ibmq_melbourne", 14, parities)
    for side in range(3, 11):
        yield Point(
            "devices", "square grids, 100 parities", "qubits", side**2, f"square:{side**2}", side**2, 100
        )


def methods(point: Point, device: Device, quick: bool) -> dict[str, Method]:
    def ours(method: str, **options: Any) -> Method:
        return partial(cases.timed, parity_network, arch=device, method=method, jobs=1, **options)

    def pyzx(method: str, table: cases.Matrix) -> tuple[cases.Cnots, float]:
        theirs = architecture(point.arch, device)
        place = theirs.qubit_map if point.arch == "ibmq_melbourne" else range(point.qubits)
        cnots, seconds = cases.pyzx_network(table[list(place)], theirs, method)
        return [(place[control], place[target]) for control, target in cnots], seconds

    paper = "arborescence" if device.is_complete else "steiner"
    chosen = {"beam (auto)": ours("auto"), "beam (auto), for depth": ours("auto", objective="depth")}
    chosen |= {"paper": ours(paper), "paper, window 50": ours(paper, window=50)}
    if device.is_complete:
        chosen["paper, log-depth trees"] = ours(paper, objective="depth")
        if find_spec("qiskit"):
            chosen["Qiskit Gray-Synth"] = cases.qiskit_gray_synth
    else:
        chosen |= {"paper, greedy": ours("greedy"), "paper, greedy, window 50": ours("greedy", window=50)}
    # PyZX takes seconds to minutes a table past these sizes.
    if point.figure != "wide" and point.parities * point.qubits**2 <= (65_000 if quick else 1_000_000):
        chosen["PyZX Steiner Gray-Synth"] = partial(pyzx, "GRAY")
        chosen["PyZX Meijer-van de Griend"] = partial(pyzx, "MEIJER")
    return chosen


architecture = cache(cases.pyzx_architecture)


def measure(point: Point, tables: int, quick: bool) -> Iterator[Row]:
    device = resolve_device(point.arch, point.qubits)
    drawn = [cases.random_table(point.qubits, point.parities, seed) for seed in range(tables)]
    for name, method in methods(point, device, quick).items():
        runs = []
        for table in drawn:
            cnots, seconds = method(table)
            runs.append((cases.replay(cnots, device, table), two_qubit_depth(cnots), seconds))
        yield Row(point, name, *map(mean, zip(*runs, strict=True)))


def plot(rows: list[Row], path: Path) -> None:
    """A column for each panel: count and depth as ratios to the paper's algorithm, then time."""
    from matplotlib.figure import Figure

    panels = list(dict.fromkeys(row.point.panel for row in rows))
    paper = {row.point: row for row in rows if row.method == "paper"}
    figure = Figure(figsize=(max(11, 2.7 * len(panels)), 8.5), layout="constrained")
    grid, lines = figure.subplots(3, len(panels), sharex="col", sharey="row"), {}
    for column, panel in zip(grid.T, panels, strict=True):
        for name, (colour, dashes) in STYLES.items():
            own = [row for row in rows if (row.point.panel, row.method) == (panel, name) and row.cnots]
            series = (
                [row.cnots / paper[row.point].cnots for row in own],
                [row.depth / paper[row.point].depth for row in own],
                [row.seconds for row in own],
            )
            for axes, values in zip(column, series, strict=True):
                if own:
                    lines[name] = axes.plot([row.point.x for row in own], values, f".{dashes}", color=colour)[
                        0
                    ]
                    column[2].set_xlabel(own[0].point.axis)
                axes.grid(visible=True, alpha=0.3)
        column[0].set_title(panel)
        column[1].set_yscale("log", base=2)
        column[1].yaxis.set_major_formatter("{x:g}")
        column[2].set_yscale("log")
    for axes, label in zip(
        grid[:, 0], ("CNOT count / paper's", "CNOT depth / paper's", "seconds"), strict=True
    ):
        axes.set_ylabel(label)
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=80)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="reproduce_paper", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="fewer points, one table each: a few minutes")
    parser.add_argument("-o", "--output", type=Path, default=Path("build/paper"), help="default: %(default)s")
    arguments = parser.parse_args(argv)
    if not find_spec("matplotlib"):
        parser.error("the plots need matplotlib: pip install 'zxphase[plot]'")
    try:
        arguments.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot create {arguments.output}: {error.strerror}")
    for qubits, arch in ((6, "all"), (25, "square:25"), (81, "square:81")):  # compile before timing
        for method in ("beam", "arborescence" if arch == "all" else "steiner"):
            parity_network(cases.random_table(qubits, 3, 0), arch, method, effort="fast")

    rows: list[Row] = []
    with (arguments.output / "results.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["figure", "arch", "qubits", "parities", *Row._fields[1:]])
        for point in tqdm(list(points(arguments.quick)), disable=None):
            for row in measure(point, 1 if arguments.quick else 10, arguments.quick):
                rows.append(row)
                writer.writerow([point.figure, *point[4:], *row[1:4], f"{row.seconds:.3g}"])
            file.flush()
    for name in dict.fromkeys(row.point.figure for row in rows):
        plot([row for row in rows if row.point.figure == name], arguments.output / f"{name}.png")
    print(f"wrote results.csv and the plots to {arguments.output}")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
