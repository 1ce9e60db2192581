"""Running jobs on a Dask cluster. Models and results travel with the tasks: no disk is shared.

A Dask thread hands its job to a worker process of ours, so a crash or a hang costs the cluster
nothing and the limits are those of a local run.
"""

import contextlib
import uuid
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any, TypeVar

from sbml_signcond._version import __version__
from sbml_signcond.batch.jobs import Setup, WorkItem
from sbml_signcond.batch.local import Crew
from sbml_signcond.errors import SigncondError, UsageError, import_extra, option

T = TypeVar("T")

_CONNECT_SECONDS = 10
_CREWS: dict[str, Crew] = {}


class ClusterError(SigncondError):
    """The cluster cannot do the work, whatever the model."""

    code = "cluster_failed"


def run(waiting: Iterator[WorkItem[T]], setup: Setup, scheduler: Any) -> Generator[T, None, None]:
    """Outcomes as they come. `scheduler` is an address or a `distributed.Client`."""
    with _connection(scheduler) as client:
        session = _Session(client, setup)
        try:
            yield from session.outcomes(waiting)
        finally:
            session.close()


@contextlib.contextmanager
def _connection(scheduler: Any) -> Iterator[Any]:
    distributed = import_extra("distributed", "cluster")
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (TypeError, ValueError) as error:
        message = f"{option('scheduler')} needs an address such as tcp://host:8786"
        raise UsageError(f"{message}, not {scheduler!r} ({error}).") from None
    except (OSError, RuntimeError) as error:
        raise ClusterError(f"Cannot reach the Dask scheduler at {scheduler}: {error}.") from None
    try:
        yield client
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)


class _Session:
    """The tasks of one run."""

    def __init__(self, client: Any, setup: Setup) -> None:
        self.distributed = import_extra("distributed", "cluster")
        self.client = client
        self.setup = setup
        self.token = uuid.uuid4().hex
        self.running: dict[Any, WorkItem[Any]] = {}
        self.submitted = 0

    def outcomes(self, waiting: Iterator[WorkItem[T]]) -> Iterator[T]:
        try:
            while self._top_up(waiting):
                for future in self._finished():
                    yield self._outcome(future, self.running.pop(future))
        except (OSError, CancelledError) as error:
            # Errors of the output folder and of the inputs never arrive here as an OSError.
            raise ClusterError(
                "The connection to the Dask scheduler was lost, or it cancelled the work. "
                "Run the same command again to resume."
            ) from error

    def close(self) -> None:
        if self.client.status == "running":
            with contextlib.suppress(Exception):
                self.client.cancel(list(self.running))
                self.client.run(_dismiss, self.token, on_error="ignore")

    def _top_up(self, waiting: Iterator[WorkItem[T]]) -> bool:
        """Keep every thread of the cluster, which may grow or shrink, a few jobs ahead."""
        if self.client.status != "running":
            raise ConnectionError("the client is closed")
        free_slots = 3 * max(1, sum(self.client.nthreads().values())) - len(self.running)
        for job in islice(waiting, max(free_slots, 0)):
            self.running[self._submit(job)] = job
        return bool(self.running)

    def _submit(self, job: WorkItem[T]) -> Any:
        self.submitted += 1
        key = f"sbml-signcond-{self.token}-{self.submitted}"
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            arguments = (self.token, __version__, self.setup, job)
            return self.client.submit(_work, *arguments, key=key, priority=-self.submitted)

    def _finished(self) -> list[Any]:
        with contextlib.suppress(TimeoutError), self.client.as_current():
            self.distributed.wait(list(self.running), timeout=1, return_when="FIRST_COMPLETED")
        return [future for future in self.running if future.done()]

    def _outcome(self, future: Any, job: WorkItem[T]) -> T:
        try:
            return future.result()
        except self.distributed.KilledWorker:
            # The scheduler has tried the job on several workers, and each died.
            message = "Every Dask worker that was given this model died."
            return job.lost(self.setup, SigncondError(message, "worker_lost"))
        except (SigncondError, OSError, CancelledError):
            raise
        except Exception as error:
            raise ClusterError(
                f"The cluster cannot run the job ({type(error).__name__}: {error}). Install "
                f"sbml-signcond {__version__} for its scheduler and for every worker."
            ) from None


def _work(token: str, version: str, setup: Setup, job: WorkItem[T]) -> T:
    if version != __version__:
        raise ClusterError(f"A Dask worker has sbml-signcond {__version__}, not {version}.")
    return _CREWS.setdefault(token, Crew(setup)).run(job)


def _dismiss(token: str) -> None:
    # The closed crew stays, to turn away a task that was already on its way.
    _CREWS.setdefault(token, Crew(Setup())).close()
