"""Where on a device a circuit is searched: on connected, live parts, without their worst edges."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import networkx as nx

from zxphase.core.program import Op, distinct, mapped, relabelled
from zxphase.devices.device import Device, Edge
from zxphase.errors import DeviceError
from zxphase.settings.limits import Limits

Placed = tuple[list[Op], list[int], list[int]]
"""Gates on a device, with their initial and final layouts."""


class Site(NamedTuple):
    """Some of a circuit's qubits, and the connected device that they get."""

    qubits: list[int]  # of the circuit; in `own` they are numbered from 0
    wires: list[int]  # of the whole device; in `device` and `layout` they are numbered from 0
    device: Device
    layout: list[int] | None

    def own(self, ops: list[Op]) -> list[Op]:
        """The operations on its qubits."""
        if self.qubits == list(range(len(self.qubits))) and all(
            max(op.qubits) < len(self.qubits) for op in distinct(ops)
        ):
            return ops
        index = {qubit: place for place, qubit in enumerate(self.qubits)}
        own = mapped(lambda op: op._replace(qubits=tuple(index[q] for q in op.qubits if q in index)), ops)
        return [op for op in own if op.qubits]


def find_sites(
    ops: list[Op], qubits: int, device: Device, layout: list[int] | None, may_prune: bool
) -> list[Site]:
    """One site, unless the circuit falls apart and no part holds it whole. Idle qubits may be in none."""
    if device.is_connected and not device.errors:
        return [Site(list(range(qubits)), list(range(device.qubits)), device, layout)]
    fits = device.fits(ops if layout is None else relabelled(ops, layout))
    sites = []
    shares = _packed(ops, device) if layout is None else _by_layout(ops, device, layout)
    for part, members in shares:
        pinned = set() if layout is None else {layout[qubit] for qubit in members}
        if fits and layout is None and len(shares) == 1 and set(members) <= set(part):
            members = part  # each qubit keeps its wire's number, so the search sees that it fits
        if members:
            wires, dropped = (
                _pruned(device, part, len(members), pinned) if may_prune and not fits else (part, [])
            )
            sites.append(_site(sorted(members), wires, device.restricted(wires, dropped), layout))
    return sites


def gathered(
    sites: list[Site], results: Sequence[Placed], device: Device, layout: list[int] | None
) -> Placed:
    """The sites' circuits as one on the whole device. Wires outside them keep their qubits."""
    ops: list[Op] = []
    start_of: dict[int, int] = {}
    end_of = list(range(device.qubits))
    for site, (own, initial, final) in zip(sites, results, strict=True):
        if site.device is device:
            return own, initial, final
        ops += relabelled(own, site.wires)
        start_of.update(zip(site.qubits, (site.wires[wire] for wire in initial), strict=False))
        for start, end in zip(initial, final, strict=True):
            end_of[site.wires[start]] = site.wires[end]
    if layout is None:
        live = [wire for part in device.parts for wire in part]
        taken = set(start_of.values())
        free = (wire for wire in (*live, *sorted(device.faults.dead_qubits)) if wire not in taken)
        layout = [start_of[qubit] if qubit in start_of else next(free) for qubit in range(device.qubits)]
    return ops, layout, [end_of[wire] for wire in layout]


def _groups(ops: list[Op]) -> list[list[int]]:
    """The sets of qubits that gates or classical bits tie together, the largest first."""
    read = {test.register for op in ops if op.condition for test in op.condition.tests}
    ties = nx.Graph()
    ties.add_nodes_from(qubit for op in ops for qubit in op.qubits)
    for op in ops:
        if op.name != "barrier" or op.opaque:
            bits = [op.destination] if op.destination else []
            nx.add_path(ties, [*op.qubits, *bits, *sorted(op.registers & read)])
    groups = (
        sorted(node for node in nodes if isinstance(node, int)) for nodes in nx.connected_components(ties)
    )
    return sorted(groups, key=len, reverse=True)


def _packed(ops: list[Op], device: Device) -> list[tuple[list[int], list[int]]]:
    """Each part with the qubits that it gets: all on the best part that holds them, or else first fit."""
    used = sorted({qubit for op in ops for qubit in op.qubits})
    needs = {(op.qubits[0], unable) for op in ops if (unable := device.faults.unable(op))}

    def holds(part: list[int], qubits: list[int]) -> bool:
        is_able = not any(unable.issuperset(part) and qubit in qubits for qubit, unable in needs)
        return len(qubits) <= len(part) and is_able

    if roomy := [part for part in device.parts if holds(part, used)]:
        return [(min(roomy, key=lambda part: _least_errors(device, part, len(used))), used)]
    shares: list[tuple[list[int], list[int]]] = [(part, []) for part in device.parts]
    for group in _groups(ops):
        members = next((members for part, members in shares if holds(part, members + group)), None)
        if members is None:
            raise DeviceError(_lack_of_room(device, len(used), len(group)))
        members += group
    return shares


def _lack_of_room(device: Device, used: int, together: int) -> str:
    sizes = [len(part) for part in device.parts]
    if used > sum(sizes):
        return f"the circuit uses {used} qubits, but device {device.name} has only {sum(sizes)} live ones"
    return (
        f"device {device.name} is disconnected: its largest parts have {', '.join(map(str, sizes[:5]))} live "
        f"qubits, and none that can do their work has room for {together} qubits that act together"
    ) + f" ({len(device.faults.dead_edges)} edges are dead)" * bool(device.faults.dead_edges)


def _least_errors(device: Device, part: list[int], qubits: int) -> float:
    if not (errors := device.restricted(part).errors):
        return 0.0
    return sum(sorted(errors.two_qubit.values())[: qubits - 1]) + sum(sorted(errors.readout)[:qubits]) / 10


def _by_layout(ops: list[Op], device: Device, layout: list[int]) -> list[tuple[list[int], list[int]]]:
    part_of = {wire: index for index, part in enumerate(device.parts) for wire in part}
    shares: list[tuple[list[int], list[int]]] = [(part, []) for part in device.parts]
    for group in _groups(ops):
        for qubit in group:
            if layout[qubit] not in part_of:
                raise DeviceError(
                    f"the layout puts qubit {qubit} on qubit {layout[qubit]} of {device.name}, "
                    "which is dead or absent"
                )
            if part_of[layout[qubit]] != part_of[layout[group[0]]]:
                raise DeviceError(
                    f"device {device.name} is disconnected: the layout puts qubits {group[0]} and {qubit}, "
                    f"which act together, on {layout[group[0]]} and {layout[qubit]}, which no path joins"
                )
        shares[part_of[layout[group[0]]]][1].extend(group)
    return shares


def _site(qubits: list[int], wires: list[int], device: Device, layout: list[int] | None) -> Site:
    local = None
    if layout is not None:
        local = [wires.index(layout[qubit]) for qubit in qubits]
        local += sorted(set(range(len(wires))).difference(local))
    return Site(qubits, wires, device, local)


def _pruned(device: Device, part: list[int], qubits: int, pinned: set[int]) -> tuple[list[int], list[Edge]]:
    """The wires that are left, and the edges to drop, the worst first, as far as enough stays connected."""
    graph = nx.Graph(device.edges).subgraph(part).copy()
    if not device.errors or not graph.edges or device.is_complete:
        return part, []
    rates = device.errors.two_qubit
    edges = sorted(((min(edge), max(edge)) for edge in graph.edges), key=lambda edge: (-rates[edge], edge))
    bar, dropped = Limits.edge_error.most * median(rates[edge] for edge in edges), []
    for edge in (edge for edge in edges if rates[edge] > bar):
        if graph.has_edge(*edge):
            graph.remove_edge(*edge)
            kept = max(nx.connected_components(graph), key=lambda wires: (pinned <= wires, len(wires)))
            is_enough = len(kept) == len(graph) or len(kept) >= Limits.site_room.least * qubits
            is_able = not (kept <= device.faults.unmeasurable or kept <= device.faults.unresettable)
            if is_enough and pinned <= kept and is_able:
                graph.remove_nodes_from(set(graph) - kept)
                dropped.append(edge)
            else:
                graph.add_edge(*edge)
    return sorted(graph), dropped
