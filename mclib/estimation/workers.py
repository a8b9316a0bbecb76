"""Run jobs here, on local cores or on a cluster, and hand back the results in order.

A worker must compute what this process would. So each one runs a short trial, and its results are
used only if the trial comes out as it does here. Otherwise the work is done here, with a warning.
"""

import os
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, wait
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar
from warnings import catch_warnings, filterwarnings

from mclib.inputs.advice import advise, collected
from mclib.inputs.arguments import as_count
from mclib.transport.parcel import Parcel, Reply, Trial
from mclib.transport.referee import Referee
from mclib.transport.surroundings import THREAD_LIMITS, Surroundings

T = TypeVar("T")
MAX_WORKERS = 256
IDLE_SECONDS = 30  # local workers wait this long for another run, since starting them is slow
RECOUNT_SECONDS = 0.25  # how often to ask whether a cluster has grown
LARGE_PARCEL = 2**20  # bytes. A larger one is stored once, and not sent with every task.

WORKERS_DIFFER = (
    "The workers do not compute what this process does: {}. So their results were set aside and "
    "the work was done here, which gives the right answer but no speed-up. The usual causes are "
    "an object that loses some of its state when pickled, a setting changed inside an installed "
    "package, and workers with other files or package versions. Make that object or setting "
    "inside your function, or give the workers the same files and versions, or use workers=1 or "
    "a ThreadPoolExecutor."
)


class Workers:
    """A count of local cores, an Executor or a Dask Client, behind one interface."""

    def __init__(self, workers: Any) -> None:
        self.executor: Executor | None = None
        self.pool: Any = None
        self.client: Any = None
        self.local = True  # whether the workers are known to be processes on this machine
        self.advised: set[str] = set()
        self.doubts: list[str] = []  # what the estimate must warn of
        if isinstance(workers, Executor):
            self.executor = workers
            self.local = _is_a(workers, "ProcessPoolExecutor")
            self.count: int = getattr(workers, "_max_workers", None) or usable_cores()
        elif hasattr(workers, "get_executor"):  # a Dask Client
            self.client, self.executor = workers, workers.get_executor(pure=False)
            self.local = _is_a(getattr(workers, "cluster", None), "LocalCluster")
            self.count, self.counted = 1, -float("inf")
        elif isinstance(workers, int) and workers == -1:
            self.count = usable_cores()
        else:
            name = "workers, unless it is an Executor, a Dask Client or -1 for every core,"
            self.count = as_count(workers, name, most=MAX_WORKERS)

    def map(
        self, job: Callable[..., T], tasks: Iterable[Any], trial: Trial | None = None
    ) -> Generator[T, None, None]:
        """Yield ``job(*task)`` for each task. Closing the generator abandons the rest.

        ``trial()`` returns a few terms, made by the same objects as `job` from a fixed stream.
        """
        if self.executor is None and self.count == 1:
            yield from (job(*task) for task in tasks)
            return
        waiting = iter(tasks)
        surroundings = Surroundings.here() if self.local else Surroundings()
        parcel = Parcel(job, trial, surroundings, copy_modules=True)
        while not self.doubts:
            fault, waiting = yield from self._share(parcel, waiting)
            if fault is None:
                return
            if parcel.copy_modules:  # a module may work only if it is imported, so try that
                parcel = Parcel(job, trial, surroundings, copy_modules=False)
            else:
                self.doubts.append(WORKERS_DIFFER.format(fault))
        yield from (self._accept(parcel(*task)) for task in waiting)

    def abort(self) -> None:
        """Kill any local workers, in the middle of their blocks. The user's own are left alone."""
        if self.pool is not None:
            self.pool.shutdown(kill_workers=True)

    def _share(
        self, parcel: Parcel, waiting: Iterator[Any]
    ) -> Generator[Any, None, tuple[str | None, Iterator[Any]]]:
        """Yield results until a worker is at fault. Return the fault, and the tasks left."""
        running: deque[tuple[Any, Future[Reply]]] = deque()
        referee = Referee(parcel)
        with ExitStack() as stack:
            sent = self._store(parcel, stack)
            executor = self.executor or self._start_pool()
            if self.pool is None:  # loky cannot kill a pool that holds cancelled tasks
                stack.callback(lambda: [future.cancel() for _, future in running])
            while True:
                # A few tasks per worker keep them all busy, and memory does not grow with the run.
                for task in islice(waiting, max(3 * self._recount() - len(running), 0)):
                    running.append((task, executor.submit(_call, sent, *task)))
                if not running:
                    return None, waiting
                if self.client and not wait([running[0][1]], RECOUNT_SECONDS).done:
                    continue
                task, future = running.popleft()
                reply = future.result()
                with collected() as advice:
                    fault = referee.fault(task, reply)
                self._pass_on(advice)
                if fault:
                    break
                yield self._accept(reply)
        yield self._accept(parcel(*task))  # an error in the function itself is raised here
        return fault, chain([task for task, _ in running], waiting)

    def _accept(self, reply: Reply) -> Any:
        self._pass_on(reply.advice)
        return reply.unpacked()

    def _pass_on(self, advice: list[str]) -> None:
        for message in advice:
            if message not in self.advised:
                self.advised.add(message)
                advise(message)

    def _recount(self) -> int:
        if self.client and time.monotonic() > self.counted + RECOUNT_SECONDS:
            self.count = max(sum(self.client.nthreads().values()), 1)
            self.counted = time.monotonic()
        return self.count

    def _store(self, parcel: Parcel, stack: ExitStack) -> Any:
        """Return what to send with each task, having put a large job where workers can fetch it."""
        if not (self.local or self.client):
            return parcel  # threads need no packing, and other executors will ask for it
        packed = parcel.pack()  # here, where a failure can be explained
        if isinstance(packed, Path) or len(packed) < LARGE_PARCEL:
            return parcel
        if self.client:
            with catch_warnings():  # Dask advises scatter, whose data is lost if a worker dies
                filterwarnings("ignore", "Sending large graph")
                return self.client.submit(lambda parcel: parcel, parcel, pure=False)
        folder = stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
        parcel.packed = Path(folder, "job")
        parcel.packed.write_bytes(packed)
        return parcel

    def _start_pool(self) -> Any:
        from loky import get_reusable_executor  # slow to import

        # Left alone, each worker's linear algebra would start a thread for every core.
        share = max(usable_cores() // self.count, 1)
        limits = {name: str(min(share, _limit(name) or share)) for name in THREAD_LIMITS}
        self.pool = get_reusable_executor(
            self.count, timeout=IDLE_SECONDS, initializer=_deafen, env=limits
        )
        return self.pool


def usable_cores() -> int:
    """Return how many cores this process may use, given its affinity mask and any quota."""
    if sys.platform == "emscripten":  # a browser has no processes, and loky cannot be imported
        return 1
    from loky import cpu_count

    return int(cpu_count())


def _limit(name: str) -> int:
    """Return the user's own limit on threads, or 0 if there is none."""
    value = os.environ.get(name) or os.environ.get("OMP_NUM_THREADS", "")
    return int(value) if value.isdecimal() else 0


def _is_a(obj: Any, name: str) -> bool:
    # By name, since loky has a ProcessPoolExecutor of its own, and Dask may not be installed.
    return any(base.__name__ == name for base in type(obj).__mro__)


def _call(parcel: Callable[..., Reply], *task: Any) -> Reply:
    return parcel(*task)


def _deafen() -> None:
    # Ctrl-C reaches every process in a terminal, but only the caller should act on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
