"""A Dask cluster as a `concurrent.futures` executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from zxphase.errors import MissingExtraError, OptionError


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to a running scheduler. Dask reruns the tasks of a worker that dies."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise MissingExtraError(
            'a cluster needs Dask: pip install distributed, or ".[cluster]" from the zxphase checkout'
        ) from None
    try:
        get_address_host_port(address)  # a client with a malformed address hangs while closing
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, NotImplementedError) as error:
        raise OptionError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
