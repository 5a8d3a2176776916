"""Circuits as lists of gates, with their angles, fences and chains of links."""
