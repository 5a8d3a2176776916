"""Layers of commuting two-qubit terms: QFTs, QAOA and the like."""
