"""Pictures of results and devices. They are Matplotlib figures, which a notebook shows as they are."""

from __future__ import annotations

import io
import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from zxphase.devices.device import Device, Edge
from zxphase.devices.specs import resolve_device
from zxphase.errors import MissingExtraError, OptionError
from zxphase.formats.files import write_atomically
from zxphase.interop.positions import positions

try:
    from matplotlib.collections import LineCollection
    from matplotlib.colors import LogNorm
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, PercentFormatter
except ImportError:
    raise MissingExtraError(
        'plots need Matplotlib: pip install matplotlib, or ".[plot]" from the zxphase checkout'
    ) from None

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from zxphase.api.result import Result

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_GREY, _BLUE, _PALE_BLUE, _RED = "#b4b9c0", "#1f6fb4", "#cfe3f5", "#e05545"
_LEAST_RATE = 1e-5  # on a logarithmic scale
_MOST_IDLE_EDGES = 600  # of a complete graph; more would hide those in use


class _Picture(Figure):
    def _repr_png_(self) -> bytes:
        """Show in a notebook even when pyplot has not set up its display."""
        return _render(self, "png")


def plot_result(result: Result) -> Figure:
    """The counts before and after, the count over the search, and the device with the use of each edge."""
    figure = _Picture(figsize=(13, 6.5), layout="constrained")
    grid = figure.add_gridspec(2, 2, width_ratios=(2, 3))
    title = f"{result.program.name or 'circuit'} on {result.device.name}"
    success = "" if result.success is None else f"; estimated success: {result.success:.3g}"
    figure.suptitle(f"{title} (verification: {result.verification.verdict}{success})", parse_math=False)
    keys = ("two_qubit", "two_qubit_depth", "t_count", "gates")
    _draw_bars(
        figure.add_subplot(grid[0, 0]),
        ("two-qubit gates", "two-qubit depth", "T-count", "all gates"),
        [(result.before[key], result.after[key]) for key in keys],
    )
    _draw_history(figure.add_subplot(grid[1, 0]), result)

    axes = figure.add_subplot(grid[:, 1])
    use = Counter((min(op.qubits), max(op.qubits)) for op in result.program.ops if op.needs_edge)
    placed = {wire: qubit for qubit, wire in enumerate(result.initial_layout[: result.before.qubits])}
    _draw_device(axes, result.device, (6.0, 5.3), placed, use)
    axes.set_title("device qubits, and the input qubit (q) that starts on each", fontsize=10)
    return figure


def plot_batch(results: Mapping[str, Result]) -> Figure:
    """Two-qubit gates before and after, for each named result."""
    figure = _Picture(figsize=(9, min(1.5 + 0.45 * len(results), 120)), layout="constrained")
    axes = figure.add_subplot()
    counts = [(result.before.two_qubit, result.after.two_qubit) for result in results.values()]
    _draw_bars(axes, [os.path.basename(name) for name in results], counts)
    axes.set_xlabel("two-qubit gates")
    return figure


def plot_device(arch: Any) -> Figure:
    """A device with its qubit numbers. `arch` is as for `optimize`, with a size."""
    device = resolve_device(arch, 0)
    side = min(max(5, 0.9 * math.sqrt(device.qubits)), 30)
    figure = _Picture(figsize=(1.35 * side, side), layout="constrained")
    axes = figure.add_subplot()
    _draw_device(axes, device, (1.3 * side, side - 0.5), {}, {})
    axes.set_title(f"{device.name}: {device.qubits} qubits, {len(device.edges)} edges", parse_math=False)
    return figure


def picture_format(path: str | os.PathLike[str]) -> str:
    ending = Path(path).suffix.lower().removeprefix(".") or "png"
    if ending not in _FORMATS:
        raise OptionError(f"cannot draw {os.fspath(path)!r}: the ending must be one of {', '.join(_FORMATS)}")
    return ending


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure in the format that the file's ending names."""
    write_atomically(path, _render(figure, picture_format(path)))


def _render(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=110)
    return buffer.getvalue()


def _draw_bars(axes: Axes, labels: Sequence[str], counts: Sequence[tuple[int, int]]) -> None:
    rows = np.arange(len(labels))
    for side, (name, colour) in enumerate((("before", _GREY), ("after", _BLUE))):
        bars = axes.barh(
            rows - 0.2 + 0.4 * side, [pair[side] for pair in counts], 0.4, color=colour, label=name
        )
        axes.bar_label(bars, padding=2, fontsize=8, fmt="%d")
    axes.set_yticks(rows, labels, parse_math=False)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.margins(x=0.1)
    axes.legend(frameon=False, ncols=2, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_history(axes: Axes, result: Result) -> None:
    done, gates = zip(*result.history, strict=True)
    axes.plot(done, gates, color=_BLUE, marker=".", drawstyle="steps-post", label="best so far")
    axes.axhline(result.before.two_qubit, color=_GREY, linestyle="--", label="input, before routing")
    axes.set(xlim=(-0.02, 1.02), xlabel="search done", ylabel="two-qubit gates")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_device(
    axes: Axes,
    device: Device,
    inches: tuple[float, float],
    placed: Mapping[int, int],
    use: Mapping[tuple[int, int], int],
) -> None:
    points = positions(device)
    xy = np.column_stack([points.real, points.imag])
    axes.set_aspect("equal")
    axes.set_axis_off()
    if not device.qubits:
        return
    low, high = np.nanmin(xy, axis=0) - 0.5, np.nanmax(xy, axis=0) + 0.5
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    diameter = min(34, 0.6 * 72 * min(inches / (high - low)))  # in points: a share of an edge's length

    if device.faults.dead_edges:
        dead = [xy[list(edge)] for edge in sorted(device.faults.dead_edges)]
        axes.add_collection(
            LineCollection(dead, colors=_RED, linestyles=":", linewidths=2, label="dead edge")
        )
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(0, 0), fontsize=8)
    if device.errors and device.edges:
        _draw_error_rates(axes, xy, device.errors.two_qubit, diameter * (0.6 if use else 0.3))
    elif not device.is_complete or math.comb(device.qubits, 2) <= _MOST_IDLE_EDGES:
        idle = [xy[list(edge)] for edge in device.edges]
        axes.add_collection(LineCollection(idle, colors=_GREY, linewidths=0.8 if use else 1.5, zorder=1))
    if use:
        gates = np.array(list(use.values()))
        widths = diameter * (0.08 + 0.15 * gates / gates.max())
        lines = LineCollection(
            [xy[list(edge)] for edge in use], array=gates, cmap="plasma_r", linewidths=widths
        )
        lines.set_clim(0, gates.max())
        axes.add_collection(lines)
        ticks = MaxNLocator(integer=True)
        axes.figure.colorbar(lines, ax=axes, shrink=0.6, ticks=ticks, label="two-qubit gates on the edge")

    fills = [_PALE_BLUE if wire in placed else "white" for wire in range(device.qubits)]
    for wire in device.faults.dead_qubits:
        fills[wire] = _RED
    axes.scatter(points.real, points.imag, diameter**2, fills, edgecolors="#555555", linewidths=0.8, zorder=3)
    for wire in np.flatnonzero(np.isfinite(points)).tolist():
        x, y = xy[wire]
        label = f"{wire}\nq{placed[wire]}" if wire in placed else str(wire)
        size = diameter * (0.3 if placed else 0.4)
        axes.text(x, y, label, ha="center", va="center", fontsize=size, linespacing=1.0, zorder=4)


def _draw_error_rates(axes: Axes, xy: Any, rates: Mapping[Edge, float], width: float) -> None:
    values = np.maximum(list(rates.values()), _LEAST_RATE)
    scale = LogNorm(values.min() / 1.5, values.max() * 1.1)
    bands = LineCollection(
        [xy[list(edge)] for edge in rates], array=values, cmap="Greys", norm=scale, linewidths=width, zorder=1
    )
    axes.add_collection(bands)
    axes.figure.colorbar(
        bands, ax=axes, shrink=0.6, location="bottom", pad=0.05, label="two-qubit error rate"
    )
