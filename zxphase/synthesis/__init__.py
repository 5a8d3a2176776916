"""Circuits from what they must do: parity tables, Cliffords, Pauli rotations, layers and controls."""
