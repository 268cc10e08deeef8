"""One build of ppls, run as its users run it."""
import contextlib
import http.client
import json
import os
import random
import select
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 120
HERE = Path(__file__).parent

# These JVMs end before the optimising compiler would pay for itself.
JAVA = ("java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")


def output(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == 0, f"{command} exited with {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def compile_java(libraries: Path, classes: Path, *sources: Path) -> None:
    output("javac", "-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", libraries / "*", "-d", classes, *sources)


def wait_until(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        time.sleep(0.2)


def free_port() -> int:
    """The next one is free too, for a broker's controller. Both lie below those that clients are given."""
    while True:
        port = random.randrange(20000, 32000, 2)
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)), \
                socket.create_server(("127.0.0.1", port + 1)):
            return port


def get(port: int, route: str) -> tuple[int, str]:
    """The status is 0 while nothing listens."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        try:
            connection.request("GET", route)
        except ConnectionRefusedError:
            return 0, ""
        answer = connection.getresponse()
        return answer.status, answer.read().decode()


@dataclass(frozen=True)
class Answer:
    """What a command printed, and its exit status."""

    out: str
    err: str
    status: int


class _Jvm:
    """Runs one command after another through Commands.java."""

    def __init__(self, libraries: Path, classes: Path) -> None:
        if not classes.exists():
            compile_java(libraries, classes, HERE / "Commands.java")
        self._process = subprocess.Popen(
            [*JAVA, "-Djava.security.manager=allow", "-cp", f"{classes}:{libraries}/*", "Commands"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0)

    def call(self, words: list[str]) -> Answer:
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write("\t".join(words).encode() + b"\n")
        answer = b""
        while answer.count(0) < 3:
            assert select.select([self._process.stdout], [], [], PATIENCE_SECONDS)[0], f"{words} does not end."
            part = os.read(self._process.stdout.fileno(), 1 << 20)
            assert part, f"{words} ended the JVM."
            answer += part
        out, err, status, _ = answer.decode().split("\0")
        return Answer(out, err, int(status))

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()


@dataclass(frozen=True)
class Program:
    """For one thread at a time. What it writes goes to its own scratch folder."""

    name: str
    home: Path
    scratch: Path
    _jvms: dict[str, _Jvm] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def libraries(self) -> Path:
        return self.home / "target/program/lib"

    def attempt(self, *arguments: str | Path) -> Answer:
        # Help, Kafka's clients and the other commands each set up the log in their own way, once in a JVM.
        kind = next((flag for flag in ("--help", "--bootstrap-server") if flag in arguments), "")
        if kind not in self._jvms:
            self._jvms[kind] = _Jvm(self.libraries, self.scratch / "commands")
        return self._jvms[kind].call([*map(str, arguments)])

    def run(self, *arguments: str | Path) -> str:
        answer = self.attempt(*arguments)
        assert answer.status == 0, \
            f"{self.name}: ppls {' '.join(map(str, arguments))} exited with {answer.status}:\n{answer.err}"
        return answer.out

    def json(self, *arguments: str | Path) -> Any:
        return json.loads(self.run(*arguments, "--json"))

    def java(self, classes: Path, *arguments: str | Path) -> str:
        """Runs a user's compiled program on this build's jars."""
        return output(*JAVA, "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider",
                      "-cp", f"{classes}:{self.libraries}/*", *arguments)

    def close(self) -> None:
        while self._jvms:
            self._jvms.popitem()[1].close()

    @contextlib.contextmanager
    def worker(self, *arguments: str | Path) -> Iterator[int]:
        """Gives its HTTP port. It is ready within the block, and stopped in good order after it."""
        port = free_port()
        log = self.scratch / f"worker-{port}.log"
        with log.open("w") as file:
            process = subprocess.Popen([self.home / "ppls", "worker", "--http-port", str(port), *arguments],
                                       stderr=file)

        def is_ready() -> bool:
            assert process.poll() is None, "The worker did not start."
            return get(port, "/ready")[0] == 200

        try:
            wait_until(is_ready, "the worker to be ready")
            yield port
            process.terminate()
            assert process.wait(PATIENCE_SECONDS) == 0, "The worker did not stop in good order."
        except BaseException:
            process.kill()
            process.wait()
            print(log.read_text())
            raise


@dataclass(frozen=True)
class Release(Program):
    format: int
