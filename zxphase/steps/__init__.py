"""The steps of `optimize`. Each reads a chain and a job, and returns a longer chain."""
