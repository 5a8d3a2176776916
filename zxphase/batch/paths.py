"""Which files a batch reads, and where it writes."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from zxphase.errors import CircuitError, OptionError
from zxphase.formats.reading import OTHER_ENDINGS

StrPath = str | os.PathLike[str]

_CIRCUIT_ENDINGS = (".qasm", ".qasm3", *OTHER_ENDINGS)


def list_inputs(inputs: StrPath | Iterable[StrPath]) -> list[str]:
    """The inputs, with each folder replaced by its circuit files."""
    names = []
    for path in inputs if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]:
        if not isinstance(path, str | os.PathLike):
            raise CircuitError(
                "optimize_files takes paths: for circuits in memory, use zxphase.optimize_many"
            )
        name = os.fspath(path)
        names += _circuits_in(name) if os.path.isdir(name) else [name]
    return names


def _circuits_in(folder: str) -> list[str]:
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        raise CircuitError(f"{folder}: cannot read the folder: {error.strerror}") from None
    paths = [os.path.join(folder, name) for name in names if name.lower().endswith(_CIRCUIT_ENDINGS)]
    if files := [path for path in paths if not os.path.isdir(path)]:
        return files
    raise CircuitError(f"{folder}: the folder has no circuit files ({', '.join(_CIRCUIT_ENDINGS)})")


def make_folder(folder: StrPath) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise OptionError(f"cannot make the output folder {os.fspath(folder)!r}: {error.strerror}") from None


def output_in(folder: StrPath, name: str) -> str:
    path = Path(name)
    return str(Path(folder, f"{path.stem}.qasm" if path.suffix.lower() in OTHER_ENDINGS else path.name))


def identity(path: str) -> str:
    resolved = os.path.realpath(path)
    return resolved.casefold() if sys.platform in ("darwin", "win32") else resolved
