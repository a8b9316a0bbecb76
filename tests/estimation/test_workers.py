import importlib
import math
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster
from scipy import stats

import mclib as mc
from mclib.estimation.workers import Workers
from mclib.transport.referee import agree
from tests.inputs.test_functions import WAYS, over_cube
from tests.judging import quietly

CLUSTER = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **CLUSTER) as cluster,
        Client(cluster) as c,
    ):
        yield c


@pytest.fixture(scope="module", params=["fork", "count", "threads", "spawn", "dask"])
def workers(request):
    if request.param == "count":
        yield 2
    elif request.param == "dask":
        yield request.getfixturevalue("client")
    elif request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
    elif request.param == "fork" and sys.platform != "linux":
        pytest.skip("only Linux forks safely")
    else:
        with ProcessPoolExecutor(2, multiprocessing.get_context(request.param)) as pool:
            yield pool


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write one of the user's modules, in a folder that the workers were not started with."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # it misses edits within one second

    def write(name, source):
        path = tmp_path / f"{name}.py"
        path.parent.mkdir(exist_ok=True)
        path.write_text(source)
        importlib.invalidate_caches()

    yield write
    written = {path.stem for path in tmp_path.iterdir()}
    for name in [name for name in sys.modules if name.partition(".")[0] in written]:
        del sys.modules[name]


def computed(job, workers, trial=None):
    """Return the one value that the workers give. With no trial, nothing covers for a bad copy."""
    team = Workers(workers)
    [value] = set(team.map(job, [()] * 4, trial))
    assert not team.doubts
    return value


@pytest.mark.parametrize("way", WAYS)
def test_one_seed_gives_the_same_bits_on_any_workers(workers, way):
    for f, options in [
        (lambda x: np.exp(x[:, 0] * x[:, 1]), {"n": 50_000}),
        (lambda x: x[:, 0] ** -0.75, {"n": 50_000}),  # the warning is the same too
        (lambda x: x.sum(axis=1) < 1.2, {"n": 1e7, "rtol": 4e-3}),
    ]:
        with quietly():
            assert over_cube(way, f, 2, workers=workers, **options) == over_cube(
                way, f, 2, **options
            )


def test_control_variates_too(workers):
    def draw(rng, size):
        u = rng.random(size)
        return np.exp(u), u

    run = partial(mc.control_variates, draw, 0.5, 1e7, rng=1, atol=5e-4)
    assert run(workers=workers) == run()


def test_slow_function_advice_arrives_once(workers):
    with pytest.warns(mc.SlowFunctionWarning) as caught:
        mc.integrate(math.exp, (0, 1), 50_000, rng=1, workers=workers)
    assert [w.category for w in caught].count(mc.SlowFunctionWarning) == 1


def test_an_exception_in_a_worker_arrives_with_its_traceback(workers):
    def faulty_integrand(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as error:
        mc.integrate(faulty_integrand, (0, 1), 1e5, workers=workers)
    assert "in faulty_integrand" in "".join(traceback.format_exception(error.value))
    assert mc.integrate(np.exp, (0, 1), 1e4, rng=1, workers=workers).reliable


def test_a_function_that_cannot_travel_is_explained():
    lock = threading.Lock()
    with pytest.raises(TypeError, match="cannot be sent.*ThreadPoolExecutor"):
        mc.integrate(lambda x: x + lock.locked(), (0, 1), 1e4, workers=2)


def test_new_style_distributions_arrive_intact(workers):
    normal = stats.Normal(mu=0, sigma=2)
    run = partial(mc.importance, lambda x: np.exp(-x * x), normal, 1e5, rng=1)
    e = run(workers=workers)
    assert e == run() and abs(e.value - math.sqrt(math.pi)) < 4 * e.stderr  # false alarms: 6e-5
    held = {
        "plain": [normal, stats.Normal(), stats.Uniform(a=0, b=3)],
        "mixed": [stats.Mixture([normal, stats.Normal(mu=3, sigma=0.5)], weights=[0.3, 0.7])],
        "changed": [2 * normal + 1, stats.exp(normal), stats.truncate(normal, 0, 3), abs(normal)],
        "made": [stats.make_distribution(stats.gamma)(a=2.5)],
    }

    def job():
        return tuple(
            (float(d.pdf(0.7)), float(d.sample(rng=1))) for group in held.values() for d in group
        )

    assert computed(job, workers) == job()


def test_any_class_whose_new_takes_arguments_arrives_intact(workers):
    class Power:
        def __new__(cls, k=1):
            return super().__new__(Identity if k == 1 else cls)

        def __init__(self, k=1):
            self.k = k

        def __call__(self, x):
            return x**self.k

    class Identity(Power):
        def __call__(self, x):
            return x

    class Scale(dict):
        def __new__(cls, factor):
            return super().__new__(cls)

    cube, scale = Power(3), Scale({"by": 5})
    assert computed(lambda: scale["by"] * cube(2), workers) == 40


MODEL = """
import abc, dataclasses, enum, functools, sqlite3, sys, threading, typing
import helper

RATE = {rate}
LOCK, DATABASE = threading.Lock(), sqlite3.connect(":memory:", check_same_thread=False)

def f():
    with LOCK:
        return RATE * helper.g() * DATABASE.execute("select {rate} / {rate}").fetchone()[0]

def importing():
    from helper import g
    return RATE * g()

def by_name(name="RATE"):
    return getattr(helper, name.replace("RATE", "g"))() * RATE

def indirect():
    return globals()["RATE"] * sys.modules["helper"].g()

@functools.cache
def cached():
    return {rate}

class Side(enum.Enum):
    LEFT = {rate}

class Pair(typing.NamedTuple):
    one: int

class Base(abc.ABC):
    @abc.abstractmethod
    def __call__(self): ...

@dataclasses.dataclass
class Model(Base):
    pair: Pair = Pair(1)
    lock = threading.RLock()

    @functools.cached_property
    def one(self):
        return self.pair.one

    def __call__(self):
        with self.lock:
            return self.one * RATE * helper.g()
"""


def test_workers_see_the_users_modules_as_they_are_now(workers, write):
    write("helper", "def g(): return 1")
    write("model", MODEL.format(rate=2))
    import helper
    import model

    def values():
        jobs = [model.f, lambda: model.f(), model.Model(), model.importing, model.by_name]
        return {computed(job, workers) for job in [*jobs, model.indirect]}

    assert values() == {2}
    write("model", MODEL.format(rate=3))
    assert values() == {2}  # edited, but not reloaded
    importlib.reload(model)
    assert values() == {3} and computed(model.cached, workers) == 3
    assert computed(lambda: model.Side.LEFT, workers) is model.Side.LEFT
    model.RATE = 5
    assert values() == {5}
    write("helper", "def g(): return 10")
    importlib.reload(helper)
    assert values() == {50}


def test_an_integral_follows_a_change_too_rare_for_any_trial(workers, write):
    write("kit/settings", "EDGE = 0.9999")
    write("kit/model", "def f(x):\n    from . import settings\n    return x + (x > settings.EDGE)")
    import kit.model
    import kit.settings

    run = partial(mc.integrate, lambda x: kit.model.f(x), (0, 1), 1e5, rng=1)
    with quietly():
        before = run(workers=workers)
        kit.settings.EDGE = 0.9995
        assert run(workers=workers) == run() != before


def test_the_users_own_exception_class_is_raised(workers, write):
    write("model", "class Mine(Exception): pass\ndef f(x): raise Mine")
    import model

    with pytest.raises(model.Mine):
        mc.integrate(model.f, (0, 1), 1e4, workers=workers)


def test_a_module_that_works_only_if_imported_is_imported(workers, write):
    write("patcher", "import math\nmath.patched = 7\ndef f(): return math.patched")
    import patcher

    try:
        assert computed(patcher.f, workers) == 7
    finally:
        del math.patched


def test_a_module_that_cannot_be_copied_is_imported_unless_that_would_be_stale(workers, write):
    computed(int, workers)  # a fork must not inherit the module
    write("holder", "HELD = {'rate': 2, 'lines': (c for c in '')}\ndef f(): return HELD['rate']")
    import holder

    assert computed(holder.f, workers) == 2
    holder.HELD["rate"] = 3
    team = Workers(workers)
    assert list(team.map(holder.f, [()] * 4)) == [3] * 4
    assert isinstance(workers, ThreadPoolExecutor) or "holder.HELD" in team.doubts[0]


def test_a_large_table_is_current_and_is_not_sent_with_every_task(workers, write, monkeypatch):
    write("model", "import numpy as np\nTABLE = np.zeros(10**6)\ndef f(): return TABLE.sum()")
    import model

    team, sizes = Workers(workers), []
    if team.executor and not isinstance(workers, ThreadPoolExecutor):
        submit = team.executor.submit

        def measured(*task):
            sizes.append(len(pickle.dumps(task)))
            return submit(*task)

        monkeypatch.setattr(team.executor, "submit", measured)
    for total in (0, 3):
        model.TABLE[123] = total
        assert list(team.map(model.f, [()] * 4)) == [total] * 4
    assert not team.doubts and max(sizes, default=0) < 20_000


def test_workers_borrow_the_folder_and_the_environment(workers, tmp_path, monkeypatch):
    def job():
        return os.getcwd(), os.environ.get("MODEL_RATE")

    assert computed(job, workers) == job()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MODEL_RATE", "2")
    assert computed(job, workers) == job()
    if isinstance(workers, ProcessPoolExecutor):  # and afterwards they have their own again
        assert workers.submit(os.getenv, "MODEL_RATE").result() is None
        assert workers.submit(os.getcwd).result() != os.getcwd()
    monkeypatch.delenv("MODEL_RATE")
    assert computed(job, workers) == job()


def forgetful(rate):
    """Return exp(-rate * x), as a function whose copies have a rate of 1."""

    class Forgetful:
        rate = 1.0

        def __getstate__(self):
            return {}

        def __call__(self, x):
            return np.exp(-self.rate * x)

    f = Forgetful()
    f.rate = rate
    return f


@pytest.mark.parametrize("way", WAYS)
def test_every_method_tries_its_workers(way):
    f = forgetful(2)
    run = partial(over_cube, way, lambda x: f(x[:, 0]), 2, n=20_000)
    with pytest.warns(mc.ReliabilityWarning, match="workers do not compute"):
        e = run(workers=2)
    alone = run()
    assert (e.value, e.stderr, e.n, len(e.warnings)) == (alone.value, alone.stderr, alone.n, 1)


@pytest.mark.parametrize("way", ["plain", "sobol"])
def test_a_rare_event_is_tried_on_a_whole_block(way):
    f = forgetful(2)
    run = partial(over_cube, way, lambda x: x[:, 0] < 1e-3 * f.rate, 2, n=2**19)
    with quietly():
        e, alone = run(workers=2), run()
    assert e.value == alone.value and "same block" in e.warnings[-1]


@pytest.mark.parametrize("cause", ["lost state", "a patched package", "a missing attribute"])
def test_workers_that_differ_are_set_aside_with_a_warning(workers, cause, monkeypatch):
    computed(int, workers)  # a fork must not inherit the patch
    if cause == "lost state":
        f = forgetful(1 + 1e-9)
    else:
        name = "tau" if cause == "a patched package" else "only_here"
        monkeypatch.setattr(math, name, 6.0, raising=False)

        def f(x):
            return getattr(math, name) * x

    team = Workers(workers)
    results = team.map(f, [(x,) for x in range(20)], lambda: f(np.linspace(0, 1, 32)))
    assert list(results) == [f(x) for x in range(20)]
    if isinstance(workers, ThreadPoolExecutor):
        assert not team.doubts
    else:
        [doubt] = team.doubts
        assert "the work was done here" in doubt and "workers=1" in doubt


def test_one_odd_worker_in_a_cluster_is_caught(client):
    def job(k):
        time.sleep(0.01)
        return k * math.tau

    odd = [min(client.nthreads())]
    client.run(lambda: setattr(math, "tau", 6.0), workers=odd)
    try:
        team = Workers(client)
        results = list(team.map(job, [(k,) for k in range(20)], lambda: [job(1)]))
    finally:
        client.run(lambda: setattr(math, "tau", 2 * math.pi), workers=odd)
    assert results == [k * math.tau for k in range(20)] and team.doubts


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_trials_may_differ_by_rounding_and_no_more(unit):
    ours = unit * np.array([[1, 1e-3, 0, np.inf, np.nan], [1e-20, 2e-20, 0, 0, 0]])
    assert agree(ours, ours * (1 + 1e-15)) and agree(ours, ours + [[1e-16 * unit], [0]])
    assert not agree(ours, ours * (1 + 1e-10)) and not agree(ours, ours * [[1], [2]])
    assert not agree(ours, ours[0]) and not agree(ours, "KeyError")


def test_a_function_with_its_own_generator_is_shared_and_never_repeats(workers, write):
    write("model", "import numpy\nRNG = numpy.random.default_rng()\ndef f(): return RNG.random()")
    import model

    team = Workers(workers)
    results = team.map(lambda: (time.sleep(0.01), model.f())[1], [()] * 12, lambda: [model.f()])
    assert len(set(results)) == 12 and not team.doubts
    with pytest.warns(mc.ReliabilityWarning, match="Ignores rng"):
        e = mc.estimate(lambda rng, size: model.RNG.random(size), 1e4, workers=workers)
    assert len(e.warnings) == 1


BARRIER = threading.Barrier(8, timeout=30)


def wait_for_seven_others():
    return BARRIER.wait()


@pytest.mark.filterwarnings("ignore:Port 8787")  # the other cluster may have it
def test_dask_workers_that_join_late_are_all_used():
    # They are threads of this process. No task ends until eight are running at once.
    cluster = LocalCluster(
        n_workers=0, threads_per_worker=4, processes=False, protocol="tcp://", **CLUSTER
    )

    def tasks():
        yield ()
        cluster.scale(2)
        yield from [()] * 7

    with cluster, Client(cluster, set_as_default=False) as client:
        assert sorted(Workers(client).map(wait_for_seven_others, tasks())) == list(range(8))


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs an affinity mask")
def test_every_core_means_the_usable_ones():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert Workers(-1).count == 1
    finally:
        os.sched_setaffinity(0, allowed)


def test_local_workers_share_out_the_threads_of_linear_algebra(monkeypatch):
    monkeypatch.setattr("mclib.estimation.workers.usable_cores", lambda: 6)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "64")
    monkeypatch.setenv("MKL_NUM_THREADS", "1")
    names = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"]
    assert computed(lambda: tuple(map(os.getenv, names)), 2) == ("3", "3", "1")


def test_the_window_is_bounded_and_only_summaries_come_back():
    futures = []

    class Recording(ThreadPoolExecutor):
        def submit(self, *task):
            futures.append(super().submit(*task))
            return futures[-1]

    with Recording(2) as pool:
        e = mc.estimate(lambda rng, m: rng.random(m), 1e15, atol=0.1, rng=1, workers=pool)
        assert e.n == 4096 and len(futures) <= 6
        mc.estimate(lambda rng, m: rng.exponential(size=m), 4e6, rng=1, workers=pool)
    assert len(pickle.dumps(futures[-1].result())) < 20_000  # its terms would take 2,000,000


def test_killing_a_dask_worker_leaves_the_answer_unchanged(client, tmp_path):
    here, note = os.getpid(), tmp_path / "killed"

    def draw(rng, size):
        terms = rng.random(size)
        if (
            os.getpid() != here
            and rng.bit_generator.seed_seq.spawn_key == (8,)
            and not note.exists()
        ):
            note.write_text(str(os.getpid()))
            psutil.Process().kill()
        return terms

    assert mc.estimate(draw, 1e5, rng=1, workers=client) == mc.estimate(draw, 1e5, rng=1)
    assert int(note.read_text()) not in client.run(os.getpid).values()


ENDLESS = """
import os, pathlib, sys, time, mclib as mc

def draw(rng, size):
    (pathlib.Path(sys.argv[1]) / str(os.getpid())).touch()
    time.sleep(3600)

try:
    mc.estimate(draw, 1e9, workers=int(sys.argv[2]))
except KeyboardInterrupt:
    print("stopped", flush=True)
    input()
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize("count", [1, 2])
def test_ctrl_c_abandons_running_blocks_and_leaves_no_worker(tmp_path, count):
    # The script has no __main__ guard, as a student's would not.
    command = [sys.executable, "-c", ENDLESS, tmp_path, str(count)]
    default = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, preexec_fn=default, **pipes) as script:
        while len(list(tmp_path.iterdir())) < count and script.poll() is None:
            time.sleep(0.05)
        script.send_signal(signal.SIGINT)
        assert script.stdout.readline() == "stopped\n"
        others = {int(path.name) for path in tmp_path.iterdir()} - {script.pid}
        assert not any(map(psutil.pid_exists, others))
        script.communicate("\n")
