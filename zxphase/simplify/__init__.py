"""Rewrites that need no search."""
