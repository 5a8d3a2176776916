"""Devices: their graphs, names and files."""
