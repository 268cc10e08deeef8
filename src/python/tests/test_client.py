"""The client against the worker at PPLS_KAFKA_BOOTSTRAP_SERVERS."""
import os
import re
import time
import uuid
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ppls

SERVERS = os.environ["PPLS_KAFKA_BOOTSTRAP_SERVERS"]
ENDLESS = {"responses": "octane", "scale": True, "validation": {"repeats": 5000},
           "penalty": {"type": "difference", "lambdas": np.arange(1, 100)}}
gasoline = pd.read_csv("examples/gasoline.csv")


@pytest.fixture(scope="module")
def client():
    with ppls.Client(SERVERS) as connected:
        yield connected


def test_a_wide_frame_with_labels_categories_and_preprocessing(client):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(rng.normal(size=(200, 700)).cumsum(1), columns=np.arange(1100, 2500, 2))
    frame = frame.assign(sample=[f"S{i}" for i in range(200)], site=np.resize(["a", "b"], 200))
    frame["fat"] = frame[1500] - frame[1400] + 5 * (frame.site == "a")

    model = client.submit(frame, {"responses": ["fat"], "categories": ["site"], "dropRows": ["S3"],
                                  "preprocessing": [{"type": "SAVITZKY_GOLAY"}]}).result(60)

    assert model.result["diagnostics"]["rowLabels"][:4] == ["S0", "S1", "S2", "S4"]
    np.testing.assert_allclose(model.predict(frame.drop(3))[:, 0], model.result["diagnostics"]["fitted"][0], atol=1e-9)


def test_arrays_go_in_format_1_unless_asked(client):
    x = np.random.default_rng(2).normal(size=(20, 3))
    model = client.submit(x, {}, y=x @ [1, 2, 3]).result(60)
    with ppls.Client(SERVERS, format=2) as eager:
        fuller = eager.submit(x, {}, y=np.c_[x[:, 0], x[:, 1]], labels={"line": 7}).result(60)

    np.testing.assert_allclose(model.predict([[1, 1, 1]]), [[6]])
    assert model.rmse_kind == "optimistic" and "RMSE (optimistic)" in repr(model)
    assert "intervals" not in model.result["model"] and fuller.result["model"]["intervals"]
    assert (fuller.responses, fuller.result["labels"]) == (["y1", "y2"], {"line": "7"})


@pytest.mark.parametrize("least, spec, expected", [
    (1, {}, 1), (2, {}, 2), (3, {}, 3), (1, {"dropRows": [1]}, 2), (1, {"preprocessing": [{"type": "SNV"}]}, 2),
    (1, {"preprocessing": [{"type": "NAMED", "name": "DETREND", "options": {"degree": 1}}]}, 3)])
def test_a_job_goes_in_the_oldest_format_that_holds_it(least, spec, expected):
    with ppls.Client(SERVERS, format=least) as client:
        result = client.submit(gasoline, {"responses": ["octane"], **spec}).result(60).result

    assert 1 + ("assessment" in result) + ("figures" in result) == expected


def test_the_worker_refuses_an_option_that_it_does_not_know(client):
    job = client.submit(gasoline, {"responses": ["octane"], "options": {"sparse": True, "tries": 3}})

    with pytest.raises(ppls.JobFailed, match="spec.options has 'sparse'"):
        job.result(60)


def test_many_jobs_come_as_they_finish_and_a_long_one_can_be_cancelled(client):
    name = str(uuid.uuid4())
    long = client.submit(gasoline, ENDLESS, job_id=name)
    short = [client.submit(gasoline, {"responses": [response]}) for response in ["octane"] * 11 + ["octanes"]]
    finishing = client.as_completed([long, *short], 120)

    assert {next(finishing) for _ in short} == set(short)
    assert [client.status(job.job_id).state for job in short[-2:]] == ["SUCCEEDED", "FAILED"]
    deadline = time.monotonic() + 60
    while client.status(name).progress == 0 and time.monotonic() < deadline:
        time.sleep(0.2)
    assert client.status(name).state == "RUNNING"
    with pytest.raises(TimeoutError):
        client.result(name, 0.1)
    assert client.cancel(name) and not client.cancel(short[0].job_id)
    assert list(finishing) == [long]
    with pytest.raises(ppls.JobFailed, match=r"\[CANCELLED]"):
        long.result()

    client.submit(gasoline, {"responses": ["octane"]}, job_id=name)
    assert client.result(name, 60).rmse == client.result(name).rmse == short[0].result().rmse
    assert client.status("never sent").state == "UNKNOWN"


@pytest.mark.parametrize("data, spec, message", [
    (gasoline, {"responses": ["octane"], "maxComponent": 3}, "Did you mean 'maxComponents'"),
    (gasoline, {"responses": ["octane"], "validation": {"folds": "5"}}, "spec.validation.folds is '5'"),
    (gasoline, {"responses": ["octane"], "method": "NIPALS"}, "Use one of PLS"),
    (gasoline, {"responses": ["octane"], "options": ["sparse"]}, "spec.options is .* Give a dictionary"),
    (gasoline, {"responses": ["octane"], "options": {"sparse": [1]}}, "spec.options.sparse is .* Give text"),
    (gasoline, {}, "needs the field 'responses'"),
    ({"x": [1, 2, "<0.1"], "y": [1, 2, 3]}, {"responses": ["y"]}, "holds '<0.1'"),
    ({"x": [1, 2], "y": [1, 2, 3]}, {"responses": ["y"]}, "one length"),
    (np.random.default_rng(3).normal(size=(3000, 1000)), {"responses": ["1"]}, "too large"),
])
def test_errors_are_short(client, data, spec, message):
    with pytest.raises(ppls.PplsError, match=message) as raised:
        client.submit(data, spec)
    assert len(str(raised.value)) < 200


def test_the_manuals_task_sends_once_however_often_it_is_retried(tmp_path, monkeypatch):
    scope = {}
    exec(next(block for block in re.findall(r"```python\n(.*?)```", Path("docs/python.md").read_text(), re.DOTALL)
              if "def calibrate" in block), scope)
    run = str(uuid.uuid4())

    for attempt in ("first", "second"):
        scope["calibrate"](SERVERS, run, gasoline, {"responses": ["octane"]}, tmp_path / attempt)

    assert ppls.read_model(tmp_path / "first").result == ppls.read_model(tmp_path / "second").result


def test_a_transfer_gives_a_model_of_the_second_instrument(client):
    spectra = gasoline.filter(regex=r"\d")
    second = spectra + np.linspace(0, 0.05, spectra.shape[1]) ** 2 * 40
    second.index = spectra.index = [f"S{i}" for i in range(len(spectra))]

    model = client.submit(spectra, {}, y=gasoline.octane.to_numpy(), transfer_from=spectra[:8],
                          transfer_to=second[:8][::-1]).result(60)

    assert np.sqrt(np.mean((model.predict(second)[:, 0] - gasoline.octane) ** 2)) < 0.3
    assert np.sqrt(np.mean((model.predict(spectra)[:, 0] - gasoline.octane) ** 2)) > 0.5
