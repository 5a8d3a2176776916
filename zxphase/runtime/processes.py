"""Starting another interpreter that finds the same modules as this one."""

import os
import sys


def can_spawn() -> bool:
    """In a frozen or embedding program, `sys.executable` is that program."""
    return not getattr(sys, "frozen", False) and "python" in os.path.basename(sys.executable or "").lower()


def python_command(code: str) -> list[str]:
    return [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]\n{code}", *map(str, sys.path)]


def compiling_command(module: str, call: str) -> list[str]:
    """For a call that only fills the kernel cache. It neither collects garbage nor tidies up."""
    return python_command(f"import gc, os; gc.disable(); import {module}; {module}.{call}; os._exit(0)")
