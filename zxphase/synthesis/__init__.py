"""Parity networks and linear maps on a device."""
