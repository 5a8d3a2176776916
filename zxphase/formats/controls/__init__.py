"""Gates with their global phase, so that they can be controlled, inverted and raised to a power."""
