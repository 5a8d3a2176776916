"""`zxphase archs`."""

import json
import textwrap
from argparse import Namespace
from statistics import median
from typing import Any

from zxphase.cli.terminal import Status
from zxphase.devices.device import Device, Edge
from zxphase.devices.families import FIXED, SIZED
from zxphase.devices.specs import fits_any_width, resolve_device
from zxphase.errors import OptionError
from zxphase.reports.tables import format_table, plain


def run(args: Namespace) -> Status:
    if args.spec is not None:
        _show_device(args)
    elif args.plot:
        raise OptionError("--plot draws one device: name it, as in `zxphase archs square:16 --plot FILE`")
    else:
        _list_devices(args.json)
    return Status.DONE


def _list_devices(as_json: bool) -> None:
    rows: list[tuple[str, int | None, str]] = [
        ("all", None, "every pair of the circuit's qubits (the default)")
    ]
    rows += [(f"{family}:{size}", None, text) for family, (size, text) in SIZED.items()]
    devices = [resolve_device(name, 0) for name in FIXED]
    rows += [(device.name, device.qubits, f"{len(device.edges)} edges") for device in devices]
    if as_json:
        print(
            json.dumps([{"name": name, "qubits": qubits, "description": text} for name, qubits, text in rows])
        )
        return
    rows.append(("fake_torino", None, "or any other of IBM's snapshots, with error rates (extra ibm)"))
    rows.append(
        ("FILE", None, "an edge list: JSON such as [[0,1],[1,2]], or a pair and an error rate a line")
    )
    rows.append(("FILE", None, "a calibration table (CSV), as IBM's platform offers it"))
    body = [(name, qubits or "", text) for name, qubits, text in rows]
    print(format_table([("spec", "qubits", ""), *body], "<><"))


def _show_device(args: Namespace) -> None:
    if fits_any_width(args.spec):
        family = "fully_connected" if args.spec == "all" else args.spec
        raise OptionError(
            f"{args.spec} takes its size from a circuit: to see one, write {family}:{SIZED[family][0]}"
        )
    device = resolve_device(args.spec, 0)
    if args.plot:
        from zxphase.interop.plots import plot_device, save

        save(plot_device(device), args.plot)
    if args.json:
        print(json.dumps(_described(device)))
        return
    print(f"{plain(device.name)}: {device.qubits} qubits, {len(device.edges)} edges")
    print(textwrap.fill(_spelled(device.edges), 80))
    if device.errors and device.edges:
        print(f"median two-qubit error: {median(device.errors.two_qubit.values()):.2g}")
    if device.faults.dead_edges:
        print(textwrap.fill(f"dead edges: {_spelled(sorted(device.faults.dead_edges))}", 80))


def _described(device: Device) -> dict[str, Any]:
    report: dict[str, Any] = {"name": device.name, "qubits": device.qubits, "edges": device.edges}
    if errors := device.errors:
        report["errors"] = {
            "two_qubit": [errors.two_qubit[edge] for edge in device.edges],
            "single_qubit": errors.single_qubit,
            "readout": errors.readout,
        }
    if timing := device.timing:
        report["timing"] = timing._asdict() | {"two_qubit": [timing.two_qubit[edge] for edge in device.edges]}
    return report | {kind: sorted(faults) for kind, faults in device.faults._asdict().items() if faults}


def _spelled(edges: list[Edge]) -> str:
    return " ".join(f"{first}-{second}" for first, second in edges)
