"""How large an input may be, and how a refusal quotes it."""

from zxphase.errors import CircuitError

MAX_BYTES = 64 * 2**20  # a file with all that it includes
MAX_INCLUDES = 64
MAX_QUBITS = 16_384
MAX_BITS = 1_000_000
MAX_GATES = 5_000_000  # after expansion; a call of a defined gate counts too
MAX_NESTING = 200
MAX_BLOCK_DEPTH = 32  # also of modified gates within modified gates, and of brackets in a condition
MAX_CONDITION_TESTS = 1_000
MAX_EXPRESSION_LENGTH = 100_000
MAX_TERMS = 1_000  # of a symbolic angle
MAX_DEGREE = 64


def past_the_limit(limit: int, what: str) -> CircuitError:
    return CircuitError(f"past the limit of {limit:,} {what}")


def require_at_most(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise past_the_limit(limit, what)


def quote(text: object, longest: int = 40) -> str:
    """A piece of the user's input, made short and printable for a one-line message."""
    short = " ".join(str(text).lstrip()[: 10 * longest].split())
    return repr(short if len(short) <= longest else short[:longest] + "...")


def located(source: str, line: int | None, cause: object) -> CircuitError:
    """The error `source: line N: cause`, without the parts that are unknown."""
    parts = [source if source.isprintable() else repr(source), f"line {line}" if line else "", str(cause)]
    return CircuitError(": ".join(part for part in parts if part))
