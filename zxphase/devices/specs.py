"""From what users write for a device to a `Device`."""

import codecs
import difflib
import os
import re
import reprlib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from zxphase.devices import families
from zxphase.devices.calibration import Figure, calibrated
from zxphase.devices.calibration_tables import read_table
from zxphase.devices.columns import MISSING
from zxphase.devices.device import Device, Edge
from zxphase.devices.edge_lists import read_pairs
from zxphase.devices.qiskit_targets import SNAPSHOT_PREFIX, from_target, snapshot, snapshots_named
from zxphase.errors import DeviceError

_MAX_FILE_BYTES = 16 * 2**20
_SIZE = r"0*([1-9][0-9]{0,8})"


def resolve_device(arch: Any, qubits: int) -> Device:
    """The device that `arch` names, for a circuit or table of `qubits` qubits.

    Args:
        arch: A spec such as `"line:9"`, the path of an edge list or of IBM's calibration table, a PyZX
            `Architecture`, a `networkx.Graph`, a Qiskit backend, `Target` or `CouplingMap`, or an iterable
            of pairs of qubits, each with an error rate or none.
        qubits: The width that must fit. It also sizes `"all"`, and a family named without a size.

    Raises:
        DeviceError: The device is unknown, malformed or too small.
    """
    device = _any_device(arch, qubits)
    if device.qubits < qubits:
        raise DeviceError(
            f"the circuit has {qubits} qubits, but device {device.name} has only {device.qubits}"
        )
    return device


def fits_any_width(arch: Any) -> bool:
    """Whether the device takes its size from the circuit."""
    if isinstance(arch, str):
        return arch == "all" or (arch in families.SIZED and arch != "grid")
    return arch is None or not getattr(arch, "num_qubits", True)


def _any_device(arch: Any, qubits: int) -> Device:
    if isinstance(arch, Device):
        return arch
    if arch is None or isinstance(arch, str):
        return _from_spec("all" if arch is None else arch, qubits)
    if isinstance(arch, os.PathLike):
        return _from_file(Path(arch))
    # Duck typing spares the import of PyZX, networkx and Qiskit.
    if hasattr(arch, "vertex2qubit"):
        return families.from_architecture(arch, str(arch.name))
    if hasattr(arch, "adjacency"):
        return _from_edges("graph", arch.edges(data="error"), arch.nodes)
    if hasattr(target := getattr(arch, "target", arch), "build_coupling_map"):
        return from_target(target, getattr(arch, "name", "target"), qubits)
    if hasattr(arch, "physical_qubits"):
        return _from_edges("coupling map", arch.get_edges(), arch.physical_qubits)
    if isinstance(arch, Iterable) and not isinstance(arch, bytes | Mapping):
        return _from_edges("edge list", arch)
    raise DeviceError(
        "arch is a spec, a PyZX Architecture, a networkx graph, a Qiskit backend or a list of edges, "
        f"not {reprlib.repr(arch)}"
    )


def _from_spec(spec: str, qubits: int) -> Device:
    if spec == "all":
        return Device("all", qubits)
    if fits_any_width(spec):
        return _built_in(f"{spec}:{families.smallest_size(spec, max(qubits, 1))}")
    name = spec.partition(":")[0]
    if name in families.SIZED or name in families.FIXED:
        return _built_in(spec)
    if os.path.exists(spec):
        return _from_file(Path(spec))
    if spec.startswith(SNAPSHOT_PREFIX):
        return snapshot(spec)
    close = difflib.get_close_matches(name[:50].lower(), ["all", *families.SIZED, *families.FIXED], n=1)
    close = snapshots_named(spec) + close
    hint = f"did you mean {' or '.join(close)}? " if close else ""
    raise DeviceError(f"unknown device {spec!r}, and no such file: {hint}`zxphase archs` lists the devices")


@lru_cache(maxsize=32)
def _built_in(spec: str) -> Device:
    """Cached, so that a batch computes a device's distances once."""
    name, colon, size = spec.partition(":")
    if name in families.FIXED:
        if colon:
            raise DeviceError(f"device {name} has a fixed size: write {name}, not {spec!r}")
        return families.fixed_device(name)
    match = re.fullmatch(f"{_SIZE}[xX]{_SIZE}" if name == "grid" else _SIZE, size)
    if not match:
        form = f"{name}:{families.SIZED[name][0]}"
        raise DeviceError(f"device {spec!r} needs a size in positive whole numbers: write {form}")
    if name == "grid":
        return families.grid_device(int(match[1]), int(match[2]))
    return families.sized_device(name, int(match[1]))


def _from_file(path: Path) -> Device:
    name = str(path)
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        raise DeviceError(f"{name}: cannot read the device: {error.strerror}") from None
    if len(data) > _MAX_FILE_BYTES:
        raise DeviceError(f"{name}: a device file is at most {_MAX_FILE_BYTES >> 20} MiB")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    text = unicodedata.normalize("NFKC", text)  # full-width signs, and blanks that do not break
    return read_table(name, text) or _from_edges(name, read_pairs(name, text))


def _from_edges(name: str, rows: Iterable[Any], nodes: Iterable[Any] = ()) -> Device:
    """A user's own graph, in the user's numbers."""
    present = {_qubit(name, node) for node in nodes}
    couplers = [_coupler(name, row) for row in rows]
    present.update(qubit for edge, _ in couplers for qubit in edge)
    if not present:
        raise DeviceError(f"{name}: the device has no edges")
    qubits = max(present) + 1
    families.check_size(name, qubits)
    return calibrated(name, qubits, couplers, dict.fromkeys(present), dict.fromkeys(present))


def _coupler(name: str, row: Any) -> tuple[Edge, Figure]:
    try:
        first, second, *rest = row
        (rate,) = rest or [None]
    except (TypeError, ValueError):
        raise DeviceError(
            f"{name}: an edge is a pair of qubits, with an error rate or none; not {reprlib.repr(row)}"
        ) from None
    edge = _qubit(name, first, bool(rest)), _qubit(name, second, bool(rest))
    if edge[0] == edge[1]:
        raise DeviceError(f"{name}: an edge joins qubit {edge[0]} to itself")
    rate = rate.get("error") if isinstance(rate, Mapping) else rate
    if str(rate).lower() in MISSING:
        return edge, None
    if not (isinstance(rate, Real) and 0 <= float(rate) <= 1):
        raise DeviceError(
            f"{name}: only an error rate from 0 to 1 may follow the pair {edge}, not {reprlib.repr(rate)}"
        )
    return edge, float(rate)


def _qubit(name: str, label: Any, beside_rate: bool = False) -> int:
    if beside_rate and isinstance(label, float) and label.is_integer():  # a NumPy row has one type
        label = int(label)
    if isinstance(label, bool) or not isinstance(label, Integral) or int(label) < 0:
        raise DeviceError(f"{name}: a qubit is a whole number from 0 up, not {reprlib.repr(label)}")
    return int(label)
