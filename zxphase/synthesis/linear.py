"""CNOT circuits for invertible linear maps, on any connected device."""

from zxphase.core.device import Device
from zxphase.synthesis.linear_reduction import Cnots, Matrix, Reduction, invert, rowcol


def linear_cnots(
    matrix: Matrix, device: Device, *, effort: str = "default", objective: str = "count", seed: int = 0
) -> Cnots:
    """CNOTs (control, target) on the device's edges, after which wire `i` holds row `i` of `matrix`."""
    reduction = Reduction(matrix, invert(matrix), device)
    rowcol(reduction)
    return reduction.cnots
