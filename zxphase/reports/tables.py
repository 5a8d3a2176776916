"""Tables in plain text."""

from collections.abc import Sequence


def plain(text: str) -> str:
    """Escape line breaks and terminal codes, which a file's name may hold."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def format_table(rows: Sequence[Sequence[object]], align: str) -> str:
    """Pad the columns. `align` has a `<` or `>` for each."""
    cells = [[plain(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    template = "  ".join(f"{{:{side}{width}}}" for side, width in zip(align, widths, strict=True))
    return "\n".join(template.format(*row).rstrip() for row in cells)
