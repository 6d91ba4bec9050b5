"""The processes that make a call together."""

import pickle
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from . import _core
from ._errors import Error, ErrorKind, converting

T = TypeVar("T")


def _handle_of(comm: Any) -> int | None:
    if comm is None:
        return None
    if hasattr(comm, "tompi4py"):
        comm = comm.tompi4py()
    if not hasattr(comm, "Is_inter"):
        raise Error(f"comm needs an mpi4py communicator, not a value of type {type(comm).__name__}")
    from mpi4py import MPI

    if not MPI.Is_initialized() or MPI.Is_finalized():
        raise Error("MPI is not running, so comm cannot be used; call groundwire while it is")
    if comm == MPI.COMM_NULL:
        raise Error("the communicator is COMM_NULL; call groundwire only on ranks that take part")
    if comm.Is_inter():
        raise Error("comm is an intercommunicator; merge it first")
    return comm.py2f()


class Ranks:
    """Making one, and each method, is collective."""

    def __init__(self, comm: Any, petsc_options: str | Sequence[str]) -> None:
        with converting("petsc_options"):
            is_line = isinstance(petsc_options, str)
            words = shlex.split(str(petsc_options)) if is_line else map(str, petsc_options)
            self.petsc_options = list(words)
        self.core = _core.Ranks(_handle_of(comm), self.petsc_options)
        self.rank, self.size = self.core.place()

    def gather(self, mine: T) -> list[T]:
        if self.size == 1:
            return [mine]
        return [pickle.loads(part) for part in self.core.gather(pickle.dumps(mine))]

    @contextmanager
    def together(self) -> Iterator[None]:
        """For work that can fail on one rank alone: then all raise, and none is left waiting."""
        try:
            yield
        except BaseException as error:
            self.gather(self._for_others(error))
            raise
        failures: list[BaseException | None] = self.gather(None)
        for failure in failures:
            if failure is not None:
                raise failure

    def _for_others(self, error: BaseException) -> BaseException:
        if isinstance(error, KeyboardInterrupt):
            return KeyboardInterrupt()
        if isinstance(error, Error):
            return Error(str(error), error.kind)
        return Error(f"rank {self.rank} raised {error!r}", ErrorKind.INTERNAL)
