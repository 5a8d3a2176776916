"""Verdicts from matrices and state vectors, for few qubits."""
