"""CNOT circuits for linear maps."""
