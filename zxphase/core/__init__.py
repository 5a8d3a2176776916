"""Data structures that every other layer builds on."""
