"""One build of ppls, run as its users run it."""
import contextlib
import http.client
import json
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 120


def output(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == 0, f"{command} exited with {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def wait_until(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        time.sleep(0.2)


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
class Program:
    home: Path

    @property
    def libraries(self) -> Path:
        return self.home / "target/program/lib"

    def run(self, *arguments: str | Path) -> str:
        return output(self.home / "ppls", *arguments)

    def json(self, *arguments: str | Path) -> Any:
        return json.loads(self.run(*arguments, "--json"))

    @contextlib.contextmanager
    def worker(self, log: Path, port: int, *arguments: str | Path) -> Iterator[None]:
        """Ready within the block, and stopped in good order after it."""
        with log.open("w") as file:
            process = subprocess.Popen([self.home / "ppls", "worker", "--http-port", str(port), *arguments],
                                       stderr=file)

        def is_ready() -> bool:
            assert process.poll() is None, "The worker did not start."
            return get(port, "/ready")[0] == 200

        try:
            wait_until(is_ready, "the worker to be ready")
            yield
            process.terminate()
            assert process.wait(PATIENCE_SECONDS) == 0, "The worker did not stop in good order."
        except BaseException:
            process.kill()
            process.wait()
            print(log.read_text())
            raise
