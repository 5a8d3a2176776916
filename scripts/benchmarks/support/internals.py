"""Every private name of zxphase that a benchmark needs. Other scripts import only its public names."""

from zxphase.api.warming import GROUPS, compile_group
from zxphase.checks.compare import verify_programs
from zxphase.core.assumptions import Assumptions
from zxphase.core.program import Op, Program, Register
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.formats.qasm.writer import to_qasm
from zxphase.formats.reading import as_program, parse_program
from zxphase.runtime.workers import Workers, thread_pool
from zxphase.settings.limits import Effort
from zxphase.steps.fewest_t import reductions
from zxphase.synthesis.linear.maps import linear_cnots, linear_cnots_any_order
from zxphase.synthesis.linear.reduction import Reduction, invert, rowcol

__all__ = [
    "GROUPS", "Assumptions", "Device", "Effort", "Op", "Program", "Reduction", "Register", "Workers",
    "as_program", "compile_group", "invert", "linear_cnots", "linear_cnots_any_order", "parse_program",
    "reductions", "resolve_device", "rowcol", "thread_pool", "to_qasm", "verify_programs",
]  # fmt: skip
