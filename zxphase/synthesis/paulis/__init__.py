"""Pauli networks: Clifford gates during which each of a list of operators is alone on some wire."""
