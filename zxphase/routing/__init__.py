"""Placing qubits on a device, and moving them."""
