"""A verified optimizer for quantum circuits that minimises two-qubit gates.

Each public name is imported on first use, so that `import zxphase` and `zxphase --help` are instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from zxphase.errors import (
    CircuitError,
    DeviceError,
    MissingExtraError,
    OptionError,
    SelfCheckError,
    ZxPhaseError,
)
from zxphase.old_paths import register_old_paths

if TYPE_CHECKING:
    from zxphase.api.objects import from_matrix, from_state
    from zxphase.api.pipeline import optimize
    from zxphase.api.result import Result
    from zxphase.api.verification import verify
    from zxphase.api.warming import warm_up
    from zxphase.batch import optimize_files, optimize_many
    from zxphase.checks.verdict import Verification
    from zxphase.core.program import Counts
    from zxphase.costs.estimate import Estimate
    from zxphase.formats.paulis import from_paulis
    from zxphase.formats.reading import load, loads
    from zxphase.simplify.regions.resynthesis import extract_regions
    from zxphase.synthesis.api import parity_network, synthesize, synthesize_linear
    from zxphase.synthesis.parities.table import ParityTable

__version__ = "0.1.0"

register_old_paths()

_MODULES = {
    "Counts": "core.program",
    "Estimate": "costs.estimate",
    "ParityTable": "synthesis.parities.table",
    "Result": "api.result",
    "Verification": "checks.verdict",
    "extract_regions": "simplify.regions.resynthesis",
    "from_matrix": "api.objects",
    "from_state": "api.objects",
    "from_paulis": "formats.paulis",
    "load": "formats.reading",
    "loads": "formats.reading",
    "optimize": "api.pipeline",
    "optimize_files": "batch",
    "optimize_many": "batch",
    "parity_network": "synthesis.api",
    "synthesize": "synthesis.api",
    "synthesize_linear": "synthesis.api",
    "verify": "api.verification",
    "warm_up": "api.warming",
}

__all__ = [
    "CircuitError",
    "Counts",
    "DeviceError",
    "Estimate",
    "MissingExtraError",
    "OptionError",
    "ParityTable",
    "Result",
    "SelfCheckError",
    "Verification",
    "ZxPhaseError",
    "extract_regions",
    "from_matrix",
    "from_paulis",
    "from_state",
    "load",
    "loads",
    "optimize",
    "optimize_files",
    "optimize_many",
    "parity_network",
    "synthesize",
    "synthesize_linear",
    "verify",
    "warm_up",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
