"""The package's exceptions."""
import difflib
from collections.abc import Iterable


class PplsError(Exception):
    """Bad input, or trouble with Kafka. The message gives the cause and the remedy."""


class Unavailable(PplsError):
    """Trouble with Kafka that may pass, such as a broker's restart."""


class JobFailed(PplsError):
    """A job's result is a failure."""

    def __init__(self, job_id: str, code: str, message: str) -> None:
        super().__init__(job_id, code, message)
        self.job_id, self.code, self.message = job_id, code, message

    def __str__(self) -> str:
        return f"Job {self.job_id!r} failed: {self.message} [{self.code}]"


def suggestion(given: str, known: Iterable[str]) -> str:
    return "".join(f" Did you mean {name!r}?" for name in difflib.get_close_matches(given, list(known), 1))
