"""What the Qiskit pass and plugin are made of."""
