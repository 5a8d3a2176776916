"""`zxphase regions`."""

import json
from argparse import Namespace
from fractions import Fraction
from typing import Any

from zxphase.cli.terminal import Status, read_input
from zxphase.core.angles import Angle, Symbolic
from zxphase.formats.qasm.angles import format_angle
from zxphase.reports.tables import format_table, plain
from zxphase.simplify.regions.resynthesis import extract_regions
from zxphase.simplify.regions.table import Region


def run(args: Namespace) -> Status:
    regions = extract_regions(read_input(args.input))
    if args.json:
        print(json.dumps({"input": args.input, "regions": [_as_json(region) for region in regions]}))
        return Status.DONE
    print(f"{plain(args.input)}: {len(regions)} region{'' if len(regions) == 1 else 's'}")
    for number, region in enumerate(regions):
        print(f"\n{_describe(number, region)}")
    return Status.DONE


def _in_radians(angle: Angle) -> str:
    terms = angle.terms if isinstance(angle, Symbolic) else ()
    return format_angle(angle, {name: name for monomial, _ in terms for name, _power in monomial})


def _as_json(region: Region) -> dict[str, Any]:
    return {
        "qubits": list(region.qubits),
        "two_qubit": region.two_qubit,
        "table": region.table.matrix.tolist(),
        "angles": [
            float(angle) if isinstance(angle, Fraction) else _in_radians(angle)
            for angle in region.table.angles
        ],
        "linear_map": region.linear_map.tolist(),
        "flips": list(map(int, region.flips)),
    }


def _describe(number: int, region: Region) -> str:
    """A row for each qubit: its row of the parity table, and what it holds at the end."""
    rows = [("  qubit", "parities", "ends as")]
    for qubit, parities, sources, flip in zip(
        region.qubits, region.table.matrix, region.linear_map, region.flips, strict=True
    ):
        terms = [f"x{source}" for source, bit in zip(region.qubits, sources, strict=True) if bit] + [
            "1"
        ] * flip
        rows.append((str(qubit), "".join(map(str, parities)), "+".join(terms)))
    sizes = f"qubits {len(region.qubits)}, parities {len(region.table)}, two-qubit gates {region.two_qubit}"
    angles = plain(", ".join(map(_in_radians, region.table.angles))) or "none"
    return f"region {number}: {sizes}\n{format_table(rows, '><<')}\n  angles: {angles}"
