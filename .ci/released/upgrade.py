"""Today's worker takes over from a released one, and the release's clients do not notice."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clients
import conversation
import framing
import names
import python_package
from cases import Fits
from likeness import assert_kept, assert_none_lost, assert_same_fit
from program import Program, Release, free_port
from records import decode_single_object, schema_text, small_job
from registry import Registry
from tables import Table
from topics import Message, Topics

# The registry is away for this id until the released worker has stopped.
HELD_SCHEMA_ID = 1000


@dataclass(frozen=True)
class Legacy:
    """What the released worker showed, and left behind."""

    routes_and_metrics: set[str]
    conversation: conversation.Conversation
    python_results: list[Any]
    messages: dict[str, list[Message]]
    stored_results: dict[str, Any]
    dead_letters: list[list[str]]


@dataclass(frozen=True)
class Upgrade:
    """From the last of the releases to today's build."""

    releases: list[Release]
    today: Program
    tables: dict[str, Table]
    topics: Topics

    @property
    def release(self) -> Release:
        return self.releases[-1]

    def use_the_released_worker(self, port: int) -> Legacy:
        routes_and_metrics = names.routes_and_metrics(port)
        # It waits for its schema, so only the offset metadata tells that the jobs after it are done.
        self.topics.send_job("held", small_job(self.release, "held", HELD_SCHEMA_ID))
        self.topics.send_job("junk", b"no job")
        released = self._converse(self.release)
        released.assert_repeated_by(self._converse(self.today),
                                    f"today's commands with the worker of {self.release.name}")
        python_results = self._python_jobs(self.today)
        assert "held" not in self.topics.keys("results")
        print(f"Today's clients work with the worker of {self.release.name}.")
        kept = ["jobs", "results", "metrics", "dead-letters", *(["cancels"] if self.release.format >= 2 else [])]
        # Jobs add series of our own. Those of the JVM and of Kafka's clients come and go.
        routes_and_metrics |= {name for name in names.routes_and_metrics(port) if name.startswith("ppls_")}
        return Legacy(routes_and_metrics, released, python_results, {name: self.topics.read(name) for name in kept},
                      self._stored_results(self.release, released), self._dead_letters(self.release))

    def assert_all_is_taken_over(self, legacy: Legacy) -> None:
        format, held = decode_single_object(self.releases, "FitResult", self.topics.newest("results", "held").value)
        assert_kept([self.release.format, "SUCCEEDED"], [format, held["status"]], "the open job's format and status")
        self.topics.assert_one_answer_per_job()
        for name, messages in legacy.messages.items():
            assert messages and self.topics.read(name)[:len(messages)] == messages, f"Records of {name} are lost."
        assert_kept(legacy.stored_results, self._stored_results(self.today, legacy.conversation), "the stored results",
                    tolerance=0)
        assert_kept(legacy.dead_letters, self._dead_letters(self.today), "the list of dead letters")
        print("Today's worker takes over its broker's data and offsets, and repeats no job.")

    def assert_released_clients_work(self, legacy: Legacy) -> None:
        legacy.conversation.assert_repeated_by(self._converse(self.release),
                                               f"the commands of {self.release.name} with today's worker")
        for old, new in zip(legacy.python_results, self._python_jobs(self.release), strict=True):
            assert_same_fit(old, new, "the released Python package with today's worker")
        print(f"The clients of {self.release.name} get the same results and metrics from it, in the same formats.")
        clients.work(self.release, self.today, self.topics, self.tables,
                     next(message.value for message in legacy.messages["results"] if message.key == "plain"))

    def assert_released_readers_work(self) -> None:
        self.topics.send_job("more junk", b"no job")
        old, new = (self.topics.newest("dead-letters", key) for key in ("junk", "more junk"))
        assert old.value == new.value, "A dead letter is not the record as it was sent."
        assert_none_lost(set(old.headers), set(new.headers), "headers of a dead letter")
        for name in old.headers.keys() - {"ppls.error.message", "ppls.origin.offset"}:
            assert_kept(old.headers[name], new.headers[name], f"the header {name}")
        self.topics.assert_one_answer_per_job()
        format, failed = decode_single_object(self.releases, "FitResult",
                                              self.topics.newest("results", "more junk").value)
        assert_kept([1, "UNDECODABLE"], [format, failed["error"]["code"]], "the format and code of junk's result")
        schemas = {"results": "FitResult", "metrics": "JobMetrics"}
        if self.release.format >= 2:
            schemas |= {"progress": "WorkerNote", "cancels": "JobCancel"}
        for topic, name in schemas.items():
            for message in self.topics.read(topic):
                decode_single_object(self.releases, name, message.value)
        print(f"The released schemas decode all of {', '.join(schemas)}; dead letters keep their headers.")

    def _converse(self, client: Program) -> conversation.Conversation:
        return conversation.hold(client, self.releases, self.topics, self.tables)

    def _python_jobs(self, client: Program) -> list[Any]:
        if self.release.format < 2:
            return []
        return list(python_package.use(client, "jobs", self.topics.server, self.tables["curves"].training,
                                       conversation.endless_spec(client)))

    def _stored_results(self, client: Program, sent: conversation.Conversation) -> dict[str, Any]:
        return {job_id: client.json("result", job_id, *self.topics.flags)
                for job_id, result in sent.results.items() if result["status"] == "SUCCEEDED"}

    def _dead_letters(self, client: Program) -> list[list[str]]:
        return [line.split() for line in client.run("dead-letters", *self.topics.flags).splitlines()]


def goes_unnoticed(releases: list[Release], today: Program, fits: Fits) -> None:
    release, registry = releases[-1], Registry()
    settings = names.settings(release)
    assert_none_lost({*map(str, settings.items())}, {*map(str, names.settings(today).items())}, "settings and defaults")
    config = release.scratch / "released.properties"
    config.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
    with registry.serving() as url:
        topics = Topics(f"127.0.0.1:{free_port()}", url)
        upgrade = Upgrade(releases, today, fits.tables, topics)
        embedded: tuple[str | Path, ...] = (
            "--embedded", "--data-dir", release.scratch / "kafka", "--config", config, *topics.flags)
        with release.worker(*embedded) as port:
            legacy = upgrade.use_the_released_worker(port)
        registry.schemas[HELD_SCHEMA_ID] = schema_text(release, "FitJob")
        with today.worker(*embedded) as port:
            print(f"Today's worker starts with all {len(settings)} of its settings.")
            upgrade.assert_all_is_taken_over(legacy)
            upgrade.assert_released_clients_work(legacy)
            upgrade.assert_released_readers_work()
            assert_none_lost(legacy.routes_and_metrics, names.routes_and_metrics(port), "routes and metrics")
            print(f"{len(legacy.routes_and_metrics)} routes and metrics remain.")
            if release.format >= 2:
                # It sends a job in each format, so it need not run for the first release.
                framing.is_the_released_one(releases, today, registry, topics)
