"""CNOT+Rz regions and their parity tables."""
