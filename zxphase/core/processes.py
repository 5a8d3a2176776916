"""Starting another interpreter that finds the same modules as this one."""

import os
import sys


def can_spawn() -> bool:
    """In a frozen or embedding program, `sys.executable` is that program."""
    return not getattr(sys, "frozen", False) and "python" in os.path.basename(sys.executable or "").lower()


def python_command(code: str) -> list[str]:
    return [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]\n{code}", *map(str, sys.path)]
