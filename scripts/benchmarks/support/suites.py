"""The runner for suites of OpenQASM files: each circuit on each of its devices, beside other tools."""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import zxphase
from scripts.benchmarks.support import harness, peers, sources
from scripts.benchmarks.support.peers import Size
from scripts.benchmarks.support.sources import Row

TABLE_COLUMNS = ("qiskit", "qiskit_mcts", "tket", "pyzx", "phasepoly", "best_published", "plain", "trial")


class Suite:
    """A benchmark. A subclass gives its name and cases, and may change how inputs and peers are found."""

    name = ""
    seeds = 3  # of Qiskit's, of which the best counts
    defaults: Sequence[tuple[str, Any]] = ()  # of options

    def cases(self) -> Iterable[tuple[str, str]]:
        """Each circuit's name with a device."""
        raise NotImplementedError

    def input(self, case: Row) -> Path | None:
        return sources.locate(case["circuit"], self.args.paths)

    def arch(self, case: Row, path: Path) -> Any:
        named = self.args.devices / f"{case['arch']}.json" if self.args.devices else None
        if named and named.is_file():
            return named
        return sources.torino() if case["arch"] == "torino" else case["arch"]

    def live(self, case: Row, path: Path, device: Any) -> dict[str, Size]:
        """The peers' results."""
        if not find_spec("qiskit"):
            return {}
        return {
            "qiskit": peers.qiskit_level_3(path, device, self.args.basis or peers.IBM_BASIS, self.args.seeds)
        }

    def compared(self, case: Row, path: Path, device: Any) -> dict[str, Size]:
        """All that the case is compared with: a table's columns, or else the peers."""
        if not self.args.reference:
            return {} if self.args.no_peers else self.live(case, path, device)
        depths = {column: case.get(f"{column}_depth") for column in self.args.column or TABLE_COLUMNS}
        return {
            column: Size(int(case[column]), int(depth) if depth else None)
            for column, depth in depths.items()
            if case.get(column)
        }

    def parser(self, description: str | None) -> argparse.ArgumentParser:
        parser = harness.new_parser(self.name, description)
        parser.add_argument(
            "paths", type=Path, nargs="*", metavar="FOLDER", help="checkouts, or plain folders"
        )
        parser.add_argument("--arch", action="append", help="only the devices whose names start so")
        parser.add_argument("--objective", choices=harness.OBJECTIVES, default="balanced")
        parser.add_argument("--basis", help="a list of gates, for both zxphase and Qiskit")
        parser.add_argument("--tolerance", type=float)
        parser.add_argument("--seeds", type=int, default=self.seeds, help="Qiskit's; default: %(default)s")
        parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth case")
        parser.add_argument("--from-files", action="store_true", help="prove each output again by `verify`")
        parser.add_argument("--no-peers", action="store_true", help="run no other tool")
        parser.add_argument("--column", action="append", help="of the table; default: each known tool's")
        parser.add_argument("--devices", type=Path, metavar="FOLDER", help="holds edge lists as DEVICE.json")
        parser.set_defaults(**dict(self.defaults))
        return parser

    def chosen(self) -> list[Row]:
        args = self.args
        if args.reference:
            rows = sources.read_table(args.reference)
        else:
            rows = [{"circuit": name, "arch": arch} for name, arch in self.cases()]
        rows = [row for row in rows if not args.only or row["circuit"] in args.only]
        return [row for row in rows if not args.arch or row["arch"].startswith(tuple(args.arch))][
            :: args.every
        ]

    def optimize(self, case: Row, path: Path, **changes: Any) -> zxphase.Result:
        options = harness.settings(self.args) | {"objective": self.args.objective, "basis": self.args.basis}
        return zxphase.optimize(
            zxphase.load(path), self.arch(case, path), **options | self.tolerance | changes
        )

    @property
    def tolerance(self) -> dict[str, float]:
        return {} if self.args.tolerance is None else {"tolerance": self.args.tolerance}

    def measure(self, case: Row, path: Path) -> dict[str, Any]:
        """Run a case and print its line."""
        result = self.optimize(case, path)
        before, after, verdict = result.before, result.after, result.verification.verdict
        if self.args.from_files:
            verdict, _ = harness.verify_written(path, result, **self.tolerance)
        arch = case["arch"] if case["arch"] == "torino" or self.args.devices else result.device.name
        row = {"arch": arch, "verdict": verdict, "input": before.two_qubit, "two_qubit": after.two_qubit}
        row |= {"depth": after.two_qubit_depth, "seconds": result.seconds}
        line = "{:32}{arch:16}{input:7}{two_qubit:7}{depth:7}{seconds:9.2f}  {verdict}".format(
            case["circuit"], **row
        )
        row["gates/input"] = harness.ratio(after.gates, before.gates)
        for name, size in self.compared(case, path, result.device).items():
            row[f"count/{name}"] = harness.ratio(after.two_qubit, size.gates)
            line += f" | {name} {size.gates} ({row[f'count/{name}']:.2f})"
            if size.depth:
                row[f"depth/{name}"] = harness.ratio(after.two_qubit_depth, size.depth)
                line += f", depth {size.depth} ({row[f'depth/{name}']:.2f})"
            if size.seconds:
                row[f"time/{name}"] = result.seconds / size.seconds
        if "count/qiskit" in row and "count/qiskit_mcts" in row:
            row["count/better qiskit"] = max(row["count/qiskit"], row["count/qiskit_mcts"])
        print(line, flush=True)
        return row

    def main(self, description: str | None, argv: Sequence[str] | None = None) -> None:
        parser = self.parser(description)
        self.args = harness.parse_with_table(parser, argv)
        with harness.scratch_folder(parser) as self.scratch:
            inputs = [(case, self.input(case)) for case in self.chosen()]
            missing = ", ".join(dict.fromkeys(case["circuit"] for case, path in inputs if not path))
            if not (found := [(case, path) for case, path in inputs if path]):
                parser.error(
                    f"not in these folders: {missing}"
                    if missing
                    else "no cases: check the folder, --only and --arch"
                )
            self.optimize(*found[0], effort="fast")  # loads the kernels
            print(f"{'circuit':32}{'device':16}{'input':>7}{'output':>7}{'depth':>7}{'seconds':>9}  verdict")
            summarise([self.measure(case, path) for case, path in found])
        if missing:
            print(f"left out, since the folders lack them: {missing}")


def summarise(rows: list[dict[str, Any]]) -> None:
    groups = defaultdict(list)
    for row in rows:
        names = ["all-to-all"] if row["arch"] == "all" else ["devices", row["arch"].partition(":")[0]]
        for name in ["every case", *names, *["with a record"] * ("count/best_published" in row)]:
            groups[name].append(row)
    for name, members in groups.items():
        proved = sum(row["verdict"] == "equal" for row in members)
        print(f"\n{name}: {len(members)} cases, {proved} proved equal")
        for column in dict.fromkeys(key for row in members for key in row):
            values = [row[column] for row in members if column in row]
            if not isinstance(values[0], str) and min(values) > 0:
                at_most_one = f"; at most 1 on {sum(value <= 1 for value in values)}"
                print(f"  {column:22} {harness.spread(values)}" + at_most_one * ("/" in column))
    print(f"\npeak memory, peers included: {harness.peak_mib()} MiB")
