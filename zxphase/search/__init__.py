"""The race among equal circuits for the best one."""
