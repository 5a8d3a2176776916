"""Synthesis from what a block does: its matrix, its state, or its rotation of fermions."""
