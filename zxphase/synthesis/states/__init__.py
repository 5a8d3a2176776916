"""Stabilizer states, prepared from zeros. Each method finds gates that take the state apart, up to signs."""
