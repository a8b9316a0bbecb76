"""Run jobs here, on local cores or on a cluster, and hand back the results in order."""

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from itertools import islice
from typing import Any, Generic, TypeVar

from mclib.inputs.advice import advise, outbox
from mclib.inputs.arguments import as_count

T = TypeVar("T")
MAX_WORKERS = 256
IDLE_SECONDS = 30  # local workers wait this long for another run, since starting them is slow


class Workers:
    """A count of local cores, an Executor or a Dask Client, behind one interface."""

    def __init__(self, workers: Any) -> None:
        self.executor: Executor | None = None
        self.pool: Any = None
        self.advised: set[str] = set()
        self.doubts: list[str] = []  # what the estimate must warn of
        if isinstance(workers, Executor):
            self.executor = workers
            self.count: int = getattr(workers, "_max_workers", None) or os.cpu_count() or 1
        elif hasattr(workers, "get_executor"):  # a Dask Client
            self.executor = workers.get_executor(pure=False)
            self.count = max(sum(workers.nthreads().values()), 1)
        elif isinstance(workers, int) and workers == -1:
            self.count = os.cpu_count() or 1
        else:
            name = "workers, unless it is an Executor, a Dask Client or -1 for every core,"
            self.count = as_count(workers, name, most=MAX_WORKERS)

    def map(
        self, job: Callable[..., T], tasks: Iterable[Any], trial: Callable[[], Any] | None = None
    ) -> Generator[T, None, None]:
        """Yield ``job(*task)`` for each task. Closing the generator abandons the rest."""
        if self.executor is None and self.count == 1:
            yield from (job(*task) for task in tasks)
            return
        parcel, waiting = _Parcel(job), iter(tasks)
        executor = self.executor or self._start_pool(parcel)
        running: deque[Future[tuple[T, list[str]]]] = deque()
        try:
            while True:
                # A few tasks per worker keep them all busy, and memory does not grow with the run.
                for task in islice(waiting, 3 * self.count - len(running)):
                    running.append(executor.submit(parcel, *task))
                if not running:
                    return
                result, messages = running.popleft().result()
                for message in set(messages) - self.advised:
                    self.advised.add(message)
                    advise(message)
                yield result
        finally:
            if self.pool is None:  # loky cannot kill a pool that holds cancelled tasks
                for future in running:
                    future.cancel()

    def abort(self) -> None:
        """Kill any local workers, in the middle of their blocks. The user's own are left alone."""
        if self.pool is not None:
            self.pool.shutdown(kill_workers=True)

    def _start_pool(self, parcel: "_Parcel[T]") -> Any:
        from loky import get_reusable_executor  # slow to import

        parcel.pack()  # here, where a failure can be explained
        self.pool = get_reusable_executor(self.count, timeout=IDLE_SECONDS, initializer=_deafen)
        return self.pool


def _deafen() -> None:
    # Ctrl-C reaches every process in a terminal, but only the caller should act on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class _Parcel(Generic[T]):
    """A job that can travel to another process, even if it holds a lambda."""

    def __init__(self, job: Callable[..., T]) -> None:
        self.job = job
        self.packed: bytes | None = None

    def __call__(self, *task: Any) -> tuple[T, list[str]]:
        messages: list[str] = []
        token = outbox.set(messages)
        try:
            return self.job(*task), messages
        finally:
            outbox.reset(token)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self.pack(),)

    def pack(self) -> bytes:
        import cloudpickle

        if self.packed is None:
            try:
                self.packed = cloudpickle.dumps(self.job)
            except Exception as error:
                raise TypeError(
                    f"workers cannot be sent your function: {error}. Create that object inside "
                    "the function, or use workers=1 or a ThreadPoolExecutor."
                ) from error
        return self.packed


def _unpack(packed: bytes) -> _Parcel[Any]:
    import cloudpickle

    return _Parcel(cloudpickle.loads(packed))
