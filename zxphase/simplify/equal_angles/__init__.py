"""Merging commuting rotations by one angle, without ancillas."""
