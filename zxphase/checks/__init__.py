"""Equivalence checks. They share no code with the passes that they judge."""
