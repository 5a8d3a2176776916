"""The checks for single links of a chain, and the global phase."""
