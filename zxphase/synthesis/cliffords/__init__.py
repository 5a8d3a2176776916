"""Clifford circuits from their tables, all-to-all and on any connected graph."""

from zxphase.synthesis.cliffords.api import clifford_estimate, clifford_gates

__all__ = ["clifford_estimate", "clifford_gates"]
