"""The before and after that `zxphase optimize` ends with."""

from collections.abc import Sequence

from zxphase.api.result import Result
from zxphase.batch import FileResult
from zxphase.reports.tables import format_table, plain

_ROUNDING = 1e-9  # a smaller bound is not worth a mention
_COUNTS = {
    "two_qubit": "two-qubit gates",
    "two_qubit_depth": "two-qubit depth",
    "t_count": "T-count",
    "rotations": "general rotations",
    "gates": "gates",
}
_LONGEST_LAYOUT = 32


def summarise_one(name: str, result: Result) -> str:
    before, after, check = result.before, result.after, result.verification
    rows = [
        (f"  {label}", before[key], after[key], _change(before[key], after[key]))
        for key, label in _COUNTS.items()
    ]
    lines = [
        plain(f"{name} on {result.device.name}"),
        format_table(
            [("", "before", "after", ""), ("  qubits", before.qubits, after.qubits, ""), *rows], "<>>>"
        ),
    ]
    if not result.device.is_complete or result.initial_layout != sorted(result.initial_layout):
        lines.append(f"  initial layout: {_layout(result.initial_layout[: before.qubits])}")
        lines.append(f"  final layout:   {_layout(result.final_layout[: before.qubits])}")
    if estimate := result.estimate:
        lines.append(f"  estimated success: {estimate.success:.3g}")
        lines.append(f"  expected errors: {estimate.gates:.3g} of gates, {estimate.readout:.3g} of readout")
        if estimate.duration is not None:
            lines[-1] += f", {estimate.waiting:.3g} of waiting; duration {1e6 * estimate.duration:.3g} us"
    if result.assumed:
        lines.append(f"  assumed: {result.assumed}")
    verdict = "skipped" if check.method == "none" else f"{check.verdict} ({check.method})"
    if check.bound is not None and check.bound > _ROUNDING:
        verdict += f", within {check.bound:.1e}"
    lines.append(f"  verification: {verdict}; {result.seconds:.1f} s")
    lines += (f"  note: {advice}" for advice in (result.explanation.advice if result.explanation else ()))
    return "\n".join(lines)


def summarise_batch(files: Sequence[FileResult]) -> str:
    rows = [["input", *_COUNTS.values(), "verification", "seconds", "success"]]
    for file in files:
        if result := file.result:
            ending = result.verification.verdict, f"{result.seconds:.1f}", f"{result.success or 0:.3g}"
            rows.append([file.input, *_totals([result]), *ending])
        else:
            rows.append([file.input, *[""] * len(_COUNTS), "failed", "", ""])
    done = [file.result for file in files if file.result]
    rows.append([f"total of {len(done)} written", *_totals(done), "", "", ""])
    columns = "<>>>><>" + ">" * any(result.success is not None for result in done)
    assumed = dict.fromkeys(f"\nassumed: {result.assumed}" for result in done if result.assumed)
    return format_table([row[: len(columns)] for row in rows], columns) + "".join(assumed)


def _totals(results: Sequence[Result]) -> list[str]:
    sums = (
        (sum(each.before[key] for each in results), sum(each.after[key] for each in results))
        for key in _COUNTS
    )
    return [f"{before} -> {after:>4}" for before, after in sums]


def _change(before: int, after: int) -> str:
    return f"{after / before - 1:+.0%}" if before and before != after else ""


def _layout(wires: list[int]) -> str:
    return ",".join(map(str, wires[:_LONGEST_LAYOUT])) + (",..." if len(wires) > _LONGEST_LAYOUT else "")
