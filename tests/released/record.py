"""Describes the public interface. Run with a release on the path, it records that release in this folder."""

import contextlib
import dataclasses
import importlib
import inspect
import json
from pathlib import Path

import zxphase
from zxphase.cli.arguments import build_parser
from zxphase.cli.main import main

FOLDER = Path(__file__).parent
NAMES = {
    "zxphase": zxphase.__all__,
    "zxphase.batch": ["FileResult"],
    "zxphase.cli.main": ["main"],
    "zxphase.formats.reading": ["read_program"],
    "zxphase.interop.plots": ["plot_result", "plot_batch", "plot_device"],
    "zxphase.interop.qiskit_pass": ["ZxPhasePass"],
    "zxphase.interop.qiskit_plugin": ["ZxPhasePlugin"],
}


def parameters(function):
    """Each parameter as [name, kind, default], with None for a required one."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def describe(thing):
    if not inspect.isclass(thing):
        return {"calls": {"": parameters(thing)}, "members": [], "bases": []}
    own = [base for base in thing.__mro__ if base.__module__.startswith("zxphase")]
    members = {name for base in own for name in vars(base) if not name.startswith("_")}
    calls = {name: getattr(thing, name, None) for name in [*sorted(members), "__init__"]}
    members.update(
        field.name for field in (dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ())
    )
    return {
        "calls": {
            name: parameters(call)
            for name, call in calls.items()
            if inspect.isfunction(call) or inspect.ismethod(call)
        },
        "members": sorted(members),
        "bases": [base.__name__ for base in thing.__mro__[1:] if base.__name__.endswith(("Error", "Pass"))],
    }


def commands():
    """Each command's arguments, by flag or position."""
    [parsers] = [action.choices for action in build_parser()._actions if action.dest == "command"]
    described = {}
    for command, parser in parsers.items():
        positions = iter(range(len(parser._actions)))
        described[command] = {
            flag: {"nargs": action.nargs, "default": action.default, "choices": list(action.choices or ())}
            for action in parser._actions
            for flag in action.option_strings or [f"position {next(positions)}"]
        }
    return described


def record():
    gates = importlib.import_module("zxphase.formats.pyzx_types")
    own = [
        name for name, it in vars(gates).items() if inspect.isclass(it) and it.__module__ == gates.__name__
    ]
    names = {
        f"{module}:{name}": describe(getattr(importlib.import_module(module), name))
        for module, listed in {**NAMES, gates.__name__: own}.items()
        for name in listed
        if not name.startswith("_")
    }
    for file, entries in (("names.json", names), ("commands.json", commands())):
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        Path(file).write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for file, command in {
        "optimize.json": "optimize input.qasm --arch line:5 --layout 4,0,2 --effort fast -o routed.qasm",
        "verify.json": "verify input.qasm routed.qasm --arch line:5",
        "regions.json": "regions input.qasm",
        "archs.json": "archs line:5",
    }.items():
        with open(file, "w") as out, contextlib.redirect_stdout(out):
            main([*command.split(), "--json"])
    main(["optimize", "names.qasm", "--effort", "fast", "-o", "renamed.qasm"])


if __name__ == "__main__":
    with contextlib.chdir(FOLDER):
        record()
