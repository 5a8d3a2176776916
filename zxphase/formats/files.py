"""Bytes in and out: decoding whatever an editor saved, and writing without half-finished files."""

import codecs
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from zxphase.core.input_limits import MAX_BYTES, located, require_at_most
from zxphase.errors import CircuitError, OptionError

_MARKS = (  # UTF-32 comes first, as one of its marks starts with one of UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def decode(data: bytes) -> str:
    """The text of a circuit file, in any Unicode encoding or a legacy code page."""
    require_at_most(len(data), MAX_BYTES, "bytes")
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return data.decode(encoding, errors="replace")
    if b"\0" in data[:2]:  # UTF-16 without a mark: every format starts with an ASCII character
        return data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    # Code pages differ only outside ASCII, that is in comments, so there is no need to guess which it is.
    return data.decode("utf-8-sig", errors="replace")


def tidy(text: str) -> str:
    """Use one kind of line end, and drop byte-order marks and the end-of-file mark of DOS."""
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            require_at_most(os.fstat(file.fileno()).st_size, MAX_BYTES, "bytes")
            return decode(file.read(MAX_BYTES + 1))  # a pipe has no size
    except CircuitError as error:
        raise located(str(path), None, error) from None
    except (OSError, ValueError) as error:
        raise located(str(path), None, f"cannot read the file: {_reason(error)}") from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a file in full or not at all. A replaced file keeps its permissions and symbolic links."""
    try:
        data = content.encode() if isinstance(content, str) else content
        if os.path.exists(path) and not os.path.isfile(path):  # a device or pipe must not be replaced
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise OptionError(f"cannot write {os.fspath(path)!r}: {_reason(error)}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".zxphase-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
