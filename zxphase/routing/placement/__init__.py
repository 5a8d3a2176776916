"""Choosing the wires on which qubits start and end."""
