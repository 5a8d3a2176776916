"""The errors that zxphase raises on purpose."""


class ZxPhaseError(Exception):
    """Base of every error that zxphase raises on purpose. Its message is one line."""


class CircuitError(ZxPhaseError, ValueError):
    """A circuit is missing, malformed, unsupported or past a stated limit."""


class DeviceError(ZxPhaseError, ValueError):
    """A device is unknown, malformed, disconnected or too small."""


class OptionError(ZxPhaseError, ValueError):
    """An option, layout, table or matrix has a value that makes no sense."""


class MissingExtraError(ZxPhaseError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class SelfCheckError(ZxPhaseError):
    """An optimized circuit failed its own verification, and was withheld."""
