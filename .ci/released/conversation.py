"""One build's commands talk to a worker. Whichever builds meet, the answers and the messages are the release's."""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cases import CURVES, QUICK_AUTO, STRETCHES
from likeness import LIMIT_FIELDS, assert_kept, assert_same_fit, assert_same_record
from program import Program, Release, wait_until
from records import decode_single_object
from tables import Table
from topics import Topics

# Senders refuse most bad jobs themselves. Only the worker knows that it may not read this.
UNREADABLE = "--uri file:///not/allowed.csv"
# By id: the first format whose release can send it, the table and the flags.
JOBS = {
    "plain": (1, "gasoline", "-y octane --smooth --lambdas 0,100 --max-components 6"),
    "failing": (1, "additive", f"-y y {UNREADABLE}"),
    "asked for format 2": (2, "additive", "-y y --splines --basis-size 6 -X jobs.format=2"),
    "stretches": (2, "spectra", f"-y y {STRETCHES} --preprocess snv --max-components 4"),
    "blend": (2, "curves", f"-y y {CURVES} {QUICK_AUTO} --categories site --test-rows batch=B1"),
    "failing in format 2": (2, "curves", f"-y y --weight-column weight {UNREADABLE}"),
}
JOBS_WITH_GROSS_ROW = ("stretches",)
SCHEMAS = {"jobs": "FitJob", "results": "FitResult", "metrics": "JobMetrics"}
STEADY_METRICS = ("jobId", "status", "errorCode", "labels", "topic", "partition", "attempt", "rows", "predictors",
                  "responses", "rmse", "q2")
ENDLESS_SPEC = {"responses": ["y"], "scale": True, "basis": {"type": "GAUSSIAN_KERNEL"},
                "validation": {"repeats": 5000}, "penalty": {"type": "DIAGONAL", "lambdas": list(range(1, 100))}}


@dataclass(frozen=True)
class Conversation:
    """The results that were printed, by job id, and all else that was seen."""

    results: dict[str, Any]
    seen: dict[str, Any]

    def assert_repeated_by(self, other: "Conversation", where: str) -> None:
        assert_kept(self.seen, other.seen, where)
        for job_id, result in self.results.items():
            if result["status"] == "SUCCEEDED":
                corrected = LIMIT_FIELDS if job_id in JOBS_WITH_GROSS_ROW else frozenset()
                assert_same_fit(result, other.results[job_id], f"{where}: {job_id}", corrected)
            else:
                assert_same_record({part: result[part] for part in ("status", "error", "warnings")},
                                   other.results[job_id], f"{where}: {job_id}")


def hold(client: Program, releases: list[Release], topics: Topics, tables: dict[str, Table]) -> Conversation:
    """Uses what the last of the releases offers. The ids are the same each time, as later jobs may reuse them."""
    results: dict[str, Any] = {}
    seen: dict[str, Any] = {}
    for job_id, (format, table, flags) in JOBS.items():
        if format <= releases[-1].format:
            answer = client.attempt("submit", tables[table].training, *flags.split(), "--job-id", job_id, "--wait",
                                    "--json", *topics.flags)
            assert answer.out, f"{client.name} got no result for {job_id}:\n{answer.err}"
            results[job_id] = json.loads(answer.out)
            seen[job_id] = {"exit status": answer.status, **_messages(job_id, releases, topics)}
            if "--auto" in flags:
                del seen[job_id]["metrics"]["rmse"], seen[job_id]["metrics"]["q2"]
    assert client.json("result", "plain", *topics.flags) == results["plain"], "The newest result is another."
    if releases[-1].format >= 2:
        answer = client.attempt("submit", tables["additive"].training, "-y", "y", "--folds", "500", "--wait", "--json",
                                *topics.flags)
        seen["refused by the sender"] = [answer.status, json.loads(answer.out)["error"]["code"]]
        seen["following"] = _follow_and_cancel(client, releases, topics, tables["curves"].training)
    return Conversation(results, seen)


def endless_spec(program: Program) -> Path:
    path = program.scratch / "endless.json"
    path.write_text(json.dumps(ENDLESS_SPEC))
    return path


def _messages(job_id: str, releases: list[Release], topics: Topics) -> dict[str, Any]:
    assert job_id in topics.keys("jobs"), f"The job {job_id} was not sent."
    wait_until(lambda: topics.keys("metrics").count(job_id) >= topics.keys("jobs").count(job_id), f"{job_id}'s metrics")
    found = {topic: decode_single_object(releases, name, topics.newest(topic, job_id).value)
             for topic, name in SCHEMAS.items()}
    return {**{f"format in {topic}": format for topic, (format, _) in found.items()},
            "metrics": {name: found["metrics"][1][name] for name in STEADY_METRICS}}


def _follow_and_cancel(client: Program, releases: list[Release], topics: Topics, table: Path) -> dict[str, Any]:
    client.run("submit", table, "--spec", endless_spec(client), "--job-id", "endless", *topics.flags)
    client.run("submit", table, "-y", "y", "--job-id", "overtaking", "--wait", *topics.flags)
    wait_until(lambda: bool(client.json("status", "endless", *topics.flags)[0]["progress"]), "a note of progress")
    states = client.json("status", "endless", "overtaking", "failing", "never sent", *topics.flags)
    unfinished = [job["jobId"] for job in client.json("status", *topics.flags) if job["jobId"] != "held"]
    client.run("cancel", "endless", *topics.flags)
    answer = client.attempt("result", "endless", "--wait", "--json", *topics.flags)
    return {"states": [[job["jobId"], job["state"], bool(job["worker"])] for job in states], "unfinished": unfinished,
            "cancelled": [answer.status, json.loads(answer.out)["error"]["code"]],
            **_messages("endless", releases, topics)}
