"""Equivalence checks. They share no code with the passes whose results they judge."""
