"""A Jupyter kernel that is stopped when a cell takes too much time, memory or output."""

import os
import secrets
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty
from typing import Any

import psutil
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode, ValidationError
from nbformat.v4 import new_output, output_from_msg

from mclib.course import CourseError

MB = 2**20
KEPT_TEXT, KEPT_OUTPUT, FLOOD = 20_000, 5 * MB, 100 * MB  # characters from one cell
LARGEST_MESSAGE = 200 * MB  # a larger one is not received, so it cannot fill our own memory
MOST_PROCESSES = 200
PATIENCE = 3  # seconds for a cell to obey an interrupt
MARK = "MCLIB_GRADING"  # in the environment of every process that a kernel starts
SET_UP = f"""\
exit = quit = __import__("sys").exit  # IPython's own would end the kernel during a later cell
if __import__("os").name == "posix":
    __import__("resource").setrlimit(__import__("resource").RLIMIT_FSIZE, ({500 * MB},) * 2)
"""


@dataclass(frozen=True)
class Limits:
    """Seconds for one cell, and gigabytes for the kernel with all that it starts."""

    seconds: float
    gigabytes: float


@dataclass
class Outcome:
    """What a cell showed. `stopped` is the reason, if it was not allowed to finish.

    `causes` holds the error that an answer raised, if that is why its check failed.
    """

    outputs: list[NotebookNode] = field(default_factory=list)
    causes: list[NotebookNode] = field(default_factory=list)
    stopped: str = ""
    size: int = 0

    def add(self, message: dict[str, Any]) -> None:
        """Keep an output, unless the cell has shown too much already. Errors always count."""
        kind = message["msg_type"]
        size = len(str(message["content"]))
        self.size += size
        if kind == "stream":
            streams = [output for output in self.outputs if output.output_type == "stream"]
            room = KEPT_TEXT - sum(len(output.text) for output in streams)
            if room > 0 and len(streams) < 200:
                text = str(message["content"]["text"])[:room]
                self.outputs.append(
                    new_output("stream", name=message["content"]["name"], text=text)
                )
        elif kind in ("display_data", "execute_result", "error"):
            fits = self.size < KEPT_OUTPUT and len(self.outputs) < 300
            if fits or (kind != "display_data" and size < MB and len(self.outputs) < 400):
                with suppress(ValueError, KeyError, ValidationError):
                    self.outputs.append(output_from_msg(message))

    def fail(self, name: str, reason: str) -> None:
        """Record an error, which is what makes nbgrader give a check no marks."""
        self.outputs.append(new_output("error", ename=name, evalue=reason, traceback=[reason]))

    @property
    def errors(self) -> list[NotebookNode]:
        """The errors among the outputs."""
        return [output for output in self.outputs if output.output_type == "error"]


class Kernel:
    """A kernel that works in `home`/work. `name` is used if it is installed and not python3.

    The code in `warm_up` runs at each start, where it does not count against the time limit.
    """

    def __init__(self, home: Path, limits: Limits, name: str, warm_up: str) -> None:
        self.home, self.limits, self.name, self.warm_up = home, limits, name, warm_up
        self.mark = secrets.token_hex(16)
        self.manager: KernelManager | None = None
        self.client: Any = None

    @property
    def is_running(self) -> bool:
        """Whether it can run a cell."""
        return self.manager is not None and self.manager.is_alive()

    def start(self) -> None:
        """Start afresh. A kernel dies if another program takes one of its ports, so try thrice."""
        for _ in range(3):
            self.stop()
            with suppress(RuntimeError, TimeoutError):
                return self._start()
        raise CourseError("No kernel would start. To see why, run python -m ipykernel_launcher.")

    def _start(self) -> None:
        specs, name = KernelSpecManager(), self.name
        if name == "python3" or name not in specs.find_kernel_specs():
            specs, name = KernelSpecManager(kernel_dirs=[]), "python3"  # the Python running now
        work, temp, empty = (str(self.home / part) for part in ("work", "temp", "empty"))
        for folder in (work, temp, empty):
            os.makedirs(folder, exist_ok=True)
        env = os.environ | dict.fromkeys(["TMPDIR", "TEMP", "TMP", "IPYTHONDIR"], temp)
        env |= {
            MARK: self.mark,
            "NBGRADER_EXECUTION": "autograde",
            "CI": "true",
            "PIP_DRY_RUN": "1",
        }
        env.pop("MPLBACKEND", None)  # so that figures are drawn into the notebook
        self.manager = KernelManager(kernel_spec_manager=specs, kernel_name=name)
        is_python = specs.get_kernel_spec(name).language == "python"
        self.manager.start_kernel(
            # Python starts elsewhere, as a student's enum.py, say, would stop it from starting.
            cwd=empty if is_python else work,
            env=env,
            extra_arguments=["--HistoryManager.enabled=False"] if is_python else [],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.process = psutil.Process(self.manager.provisioner.pid)  # type: ignore[union-attr]
        self.client = self.manager.client()
        self.client.context.setsockopt(zmq.MAXMSGSIZE, LARGEST_MESSAGE)
        self.client.start_channels(stdin=False, hb=False, control=False)
        self.client.wait_for_ready(timeout=120)
        if is_python:
            for source in (SET_UP + self.warm_up, f"__import__('os').chdir({work!r})"):
                self.client.execute(source, silent=True, reply=True, timeout=120)

    def stop(self) -> None:
        """End the kernel, and every process that it started, even one that has left its family."""
        if self.manager is None:
            return
        for _ in range(20):  # they may be starting others meanwhile
            if not (family := {*self._family(), *self._marked()}):
                break
            for process in family:
                with suppress(psutil.Error):
                    process.kill()
            time.sleep(0.02)
        if self.client is not None:
            self.client.stop_channels()
        if self.manager.has_kernel:
            self.manager.shutdown_kernel(now=True)
        self.manager = self.client = None

    def run(self, source: str) -> Outcome:
        """Run a cell. If it had to be ended by force, the kernel is no longer running."""
        assert self.manager is not None
        request = self.client.execute(source, allow_stdin=False, stop_on_error=False)
        outcome, deadline, looked = Outcome(), time.monotonic() + self.limits.seconds, 0.0
        reply, is_idle = None, False
        while reply is None or not is_idle:
            channel = self.client.shell_channel if is_idle else self.client.iopub_channel
            with suppress(Empty, ValueError):  # nothing yet, or nothing that can be read
                message = channel.get_msg(timeout=0.05)
                if message["parent_header"].get("msg_id") != request:
                    pass
                elif is_idle:
                    reply = message["content"]
                elif message["msg_type"] == "status":
                    is_idle = message["content"]["execution_state"] == "idle"
                else:
                    outcome.add(message)
            if (now := time.monotonic()) - looked < 0.05:
                continue
            looked = now
            if now > deadline and not outcome.stopped:
                outcome.stopped = f"ran past the time limit of {self.limits.seconds:g} seconds"
                self.manager.interrupt_kernel()
            if (excess := self._excess(outcome)) or now > deadline + PATIENCE:
                outcome.stopped = outcome.stopped or excess
                self.stop()
                break
        if outcome.stopped:
            outcome.outputs = [one for one in outcome.outputs if one.output_type == "stream"]
            outcome.fail("Stopped", f"This {outcome.stopped}, and was stopped.")
        elif reply and reply["status"] != "ok" and not outcome.errors:
            outcome.fail(str(reply.get("ename")), str(reply.get("evalue"))[:KEPT_TEXT])
        return outcome

    def _excess(self, outcome: Outcome) -> str:
        if not self.is_running:
            return "crashed or ended the kernel"
        if outcome.size > FLOOD:
            return f"printed more than {FLOOD // MB} MB of output"
        family, used = self._family(), 0
        if len(family) > MOST_PROCESSES:
            return f"started more than {MOST_PROCESSES} processes"
        for process in family:
            with suppress(psutil.Error):
                memory = process.memory_info()
                used += memory.rss - (getattr(memory, "shared", 0) if process != family[0] else 0)
        if used > self.limits.gigabytes * 1024 * MB:
            return f"used more than {self.limits.gigabytes:g} GB of memory"
        return ""

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error, AttributeError):
            if self.process.status() != psutil.STATUS_ZOMBIE:
                return [self.process, *self.process.children(recursive=True)]
        return []

    def _marked(self) -> list[psutil.Process]:
        marked = []
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                is_new = process.create_time() >= psutil.Process().create_time()
                if is_new and process.environ().get(MARK) == self.mark:
                    marked.append(process)
        return marked
