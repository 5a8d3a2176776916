"""A verified optimizer for quantum circuits that minimises two-qubit gates."""
