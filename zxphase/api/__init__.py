"""The public functions that run the steps and the checks, and their result."""
