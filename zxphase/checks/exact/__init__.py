"""Proofs by cancelling Pauli rotations, at any width."""
