"""Fewer T gates, from the parity tables of commuting T rotations."""
