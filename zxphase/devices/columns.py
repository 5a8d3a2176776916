"""What the name of a table's column says about its numbers."""

import re
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from zxphase.core.input_limits import quote
from zxphase.errors import DeviceError

MISSING = ("", "-", "undefined", "null", "none", "nan", "n/a", "na")  # in lower case

_ERROR = re.compile(r"err|infid|fail|\bep[gc]\b|\b1 ?[-\u2212] ?f")
_FIDELITY = re.compile(r"fidel|\bfid\b|success")
_PERCENT = Decimal("0.01")
_UNITS = {r"%|per ?cent|pct": _PERCENT, r"‰|per ?mil": Decimal("0.001"), r"\bppm\b": Decimal("1e-6")}
_POWER_OF_TEN = re.compile(r"(?:(?<![a-z0-9.])1?e|x1e|10(?:\^|\*\*)?[({]?)-([0-9]{1,2})\b")
_OTHER_UNIT = re.compile(
    r"log|\b(?:ln|db|bps?|pp[bt]|per [0-9]+)\b|\b[0-9]+\b(?![ -]?q)|[0-9]e|[x*/\u00d7] ?[0-9]"
)
_SUPERSCRIPTS = str.maketrans("⁻\u2212⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")


class RateColumn(NamedTuple):
    """Without a header, a column holds error rates as fractions."""

    is_fidelity: bool = False
    unit: Decimal = Decimal(1)

    def error_rate(self, cell: str) -> float | None:
        """None if the cell holds no chance. Decimal arithmetic makes a fidelity of 0.999 exactly 0.001."""
        number = read_number(cell.removesuffix("%"))
        if number is None:
            return None
        chance = number * (_PERCENT if cell.endswith("%") else self.unit)
        return float(1 - chance if self.is_fidelity else chance) if 0 <= chance <= 1 else None


def words_of(heading: str) -> str:
    """In lower case, with one blank between words."""
    return " ".join(heading.lower().replace("_", " ").translate(_SUPERSCRIPTS).split())


def names_a_rate(heading: str) -> bool:
    return bool(_ERROR.search(words_of(heading)) or _FIDELITY.search(words_of(heading)))


def rate_column(heading: str, place: str) -> RateColumn:
    """The column under a heading that `names_a_rate`. `place` is the file and line, for a refusal."""
    words = words_of(heading)
    units = [unit for pattern, unit in _UNITS.items() if re.search(pattern, words)]
    units += [Decimal(10) ** -int(power) for power in _POWER_OF_TEN.findall(words)]
    if len(units) > 1 or _OTHER_UNIT.search(_ERROR.sub("", _POWER_OF_TEN.sub("", words))):
        raise DeviceError(
            f"{place}: cannot tell the unit of the column {quote(heading)}: "
            "use fractions, '%', 'ppm' or '1e-3'"
        )
    return RateColumn(not _ERROR.search(words), *units)


def read_number(cell: str) -> Decimal | None:
    try:
        number = Decimal(cell)
    except InvalidOperation:
        return None
    return number if number.is_finite() and number.adjusted() < 100 else None
