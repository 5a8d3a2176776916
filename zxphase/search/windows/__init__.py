"""The window search, which improves a circuit a few qubits at a time."""
