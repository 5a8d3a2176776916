"""The modules that pickles of earlier releases name, for classes that have moved since."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "zxphase.core.device": {"Device": "zxphase.devices.device"},
    "zxphase.core.parity_table": {"ParityTable": "zxphase.synthesis.parities.table"},
    "zxphase.passes": {},
    "zxphase.passes.regions_table": {"Region": "zxphase.simplify.regions.table"},
}


def register_old_paths() -> None:
    for old, classes in _MOVED.items():
        module = sys.modules[old] = ModuleType(old)
        vars(module)["__getattr__"] = partial(_find, classes)


def _find(classes: dict[str, str], name: str) -> Any:
    if name not in classes:
        raise AttributeError(name)
    return getattr(import_module(classes[name]), name)
