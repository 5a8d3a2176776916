"""Circuits as Pauli operators: the axis form, frames and tables."""
