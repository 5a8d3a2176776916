"""ZX graphs, Qiskit and plots."""
