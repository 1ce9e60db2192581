"""Running jobs on the cores of this machine."""

import contextlib
import math
import os
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path
from typing import TypeVar

from sbml_signcond.batch.jobs import Setup, WorkItem
from sbml_signcond.batch.worker import Worker, WorkerError

T = TypeVar("T")


class Crew:
    """One worker for each thread that brings a job."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._workers: dict[int, Worker] = {}
        self._closed = False
        self._lock = threading.Lock()

    def run(self, job: WorkItem[T]) -> T:
        with self._lock:
            if self._closed:
                raise WorkerError("The run was stopped.")
            worker = self._workers.setdefault(threading.get_ident(), Worker(self._setup.memory))
        return job.run(worker, self._setup)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._workers.values():
            worker.close()


def run(waiting: Iterator[WorkItem[T]], setup: Setup, count: int) -> Generator[T, None, None]:
    """Outcomes as they come. Only a few jobs are taken ahead, since each holds its model."""
    running: set[Future[T]] = set()
    with ThreadPoolExecutor(count) as threads, contextlib.closing(Crew(setup)) as crew:
        while True:
            free_slots = 2 * count - len(running)
            running |= {threads.submit(crew.run, job) for job in islice(waiting, free_slots)}
            if not running:
                return
            # Without a timeout, Windows would hold back Ctrl-C until a model is done.
            done, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
            for future in done:
                yield future.result()


def usable_cores() -> int:
    """The cores of this process, which in a container or a batch job are not all there are."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with contextlib.suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        count = min(count or 1, math.ceil(quota / period))
    return count or 1
