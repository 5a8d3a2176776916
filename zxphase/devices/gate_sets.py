"""Which gates an output is written in: those that `basis` lists, or the device's own."""

from zxphase.devices.device import Device, GateSet
from zxphase.errors import DeviceError
from zxphase.settings.options import ENTANGLERS, basis_gates, gate_set_fault


def gate_set_of(basis: str | None, device: Device) -> GateSet | None:
    """A list takes the device's directions and ranges for the gates that both have."""
    if basis is None:
        return None
    own = device.gates
    if basis != "native":
        names = basis_gates(basis)
        if own is None or "," not in basis:
            return GateSet(names)
        listed = own._replace(names=names)
        return listed if _edge_without_gate(listed, device) is None else listed._replace(edges={})
    if own is None:
        raise DeviceError(
            f"the basis 'native' needs a device that names its gates, and {device.name} does not: "
            "use a Qiskit backend, a snapshot or a calibration table, or list the gates, as in rzz,rx,ry,rz"
        )
    if fault := gate_set_fault(own.free_names):
        raise DeviceError(f"zxphase cannot write the gates of {device.name}: {fault}")
    if edge := _edge_without_gate(own, device):
        raise DeviceError(f"the edge {edge} of {device.name} has none of the gates {', '.join(ENTANGLERS)}")
    return own


def _edge_without_gate(gates: GateSet, device: Device) -> tuple[int, int] | None:
    edges = device.edges if gates.edges else []
    return next((edge for edge in edges if not any(gates.placed(name, *edge) for name in ENTANGLERS)), None)
