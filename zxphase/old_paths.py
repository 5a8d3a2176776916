"""The modules that pickles of earlier releases name, and where their contents are now."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "core.device": "devices.device",
    "core.parity_table": "synthesis.parities.table",
    "estimate": "costs.estimate",
    "explanation": "reports.explanation",
    "passes": "simplify",
    "passes.regions_table": "simplify.regions.table",
    "pipeline": "api.pipeline",
    "result": "api.result",
    "verification": "api.verification",
    "warming": "api.warming",
}


def register_old_paths() -> None:
    for old, new in _MOVED.items():
        module = sys.modules[f"zxphase.{old}"] = ModuleType(f"zxphase.{old}")
        vars(module)["__getattr__"] = partial(_find, f"zxphase.{new}")


def _find(module: str, name: str) -> Any:
    if name.startswith("__"):  # tools that scan `sys.modules` must not import anything
        raise AttributeError(name)
    return getattr(import_module(module), name)
