"""Clifford+T words for gates on one qubit."""
