"""Uses whichever package ppls is on the path, and prints JSON.

usage: package_user.py names
       package_user.py predict MODEL ROWS [MODEL ROWS ...]
       package_user.py save MODEL COPY [MODEL COPY ...]
       package_user.py jobs SERVER TABLE ENDLESS_SPEC
"""
import inspect
import json
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

import ppls

PATIENCE_SECONDS = 120


def names() -> dict[str, list[str]]:
    """Each public name, with any parameters and their defaults."""
    found = {name: getattr(ppls, name) for name in ppls.__all__}
    found |= {f"{owner}.{name}": member for owner, kind in found.items() if inspect.isclass(kind)
              for name, member in vars(kind).items() if not name.startswith("_")}
    # Only a client makes a Job, so its constructor is no promise.
    found["Client"], found["Status"] = ppls.Client.__init__, ppls.Status.__init__
    return {name: [f"{each.kind} {each.name}={each.default!r}" for each in inspect.signature(item).parameters.values()]
            if inspect.isfunction(item) else [] for name, item in found.items()}


def predict(*paths: str) -> list[Any]:
    """For each model its predictions by response, or the words of a refusal."""
    warnings.filterwarnings("ignore", ".*level")
    answers: list[Any] = []
    for file, rows in zip(paths[::2], paths[1::2]):
        try:
            model = ppls.read_model(file)
            answers.append(dict(zip(model.responses, model.predict(_read(rows)).T.tolist())))
        except Exception as refusal:  # A release cannot have foreseen what a later file holds.
            answers.append(repr(refusal))
    return answers


def save(*paths: str) -> None:
    for file, copy in zip(paths[::2], paths[1::2]):
        ppls.read_model(file).save(copy)


def jobs(server: str, table: str, endless_spec: str) -> list[Any]:
    """Returns the results of a job in format 1 and of one in format 2."""
    frame = _read(table)
    numbers = frame.select_dtypes("number")
    with ppls.Client(server) as client:
        endless = client.submit(numbers, json.loads(Path(endless_spec).read_text()), job_id="endless")
        sent = [client.submit(numbers, {"responses": ["y"]}, job_id="python", labels={"line": "7"}),
                client.submit(frame, {"responses": ["y"], "categories": ["site"], "weightColumn": "weight"})]
        assert set(client.as_completed(sent, PATIENCE_SECONDS)) == set(sent)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (status := client.status("endless")).state != "RUNNING":
            assert time.monotonic() < deadline, status
            time.sleep(0.2)
        assert client.status("python").state == "SUCCEEDED"
        assert client.result("python", PATIENCE_SECONDS).result == sent[0].result().result
        assert client.cancel("endless")
        try:
            raise AssertionError(f"A cancelled job gave {endless.result(PATIENCE_SECONDS)}.")
        except ppls.JobFailed as failure:
            assert failure.code == "CANCELLED", failure
        return [job.result().result for job in sent]


def _read(path: str) -> Any:
    return pd.read_csv(path, float_precision="round_trip")


if __name__ == "__main__":
    uses: dict[str, Any] = {"names": names, "predict": predict, "save": save, "jobs": jobs}
    print(json.dumps(uses[sys.argv[1]](*sys.argv[2:])))
