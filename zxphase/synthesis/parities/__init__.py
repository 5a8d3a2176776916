"""Parity networks: the paper's algorithms, and a beam search."""
