"""From what users write for a device to a `Device`."""

from typing import Any

from zxphase.core.device import Device


def resolve_device(arch: Any, qubits: int) -> Device:
    """The device that `arch` names, for a circuit or table of `qubits` qubits."""
    if isinstance(arch, Device):
        return arch
    if arch in (None, "all"):
        return Device("all", qubits)
    from pyzx.routing import create_architecture

    name, _, size = arch.partition(":")
    built = create_architecture(name, **({"n_qubits": int(size)} if size else {}))
    edges = [(built.vertex2qubit(a), built.vertex2qubit(b)) for a, b in built.graph.edges()]
    return Device(arch, built.n_qubits, edges)
