"""Staged tables and uris, with an S3 server and a worker of their own, which run from TEST_CLASS_PATH."""
import hashlib
import gc
import os
import subprocess
import sys
import time
import uuid
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ppls

SERVERS = os.environ["PPLS_KAFKA_BOOTSTRAP_SERVERS"]
PREFIX = f"large-{uuid.uuid4()}"
SECRET = "test-secret"
PARQUET = Path("src/test/resources/parquet")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("large data")


@pytest.fixture(scope="module")
def connect(folder):
    """Returns a function that makes a client with some settings."""
    java = ["java", "-XX:TieredStopAtLevel=1", "-cp", os.environ["TEST_CLASS_PATH"]]
    log = folder / "worker.log"
    with pytest.MonkeyPatch.context() as patch, log.open("w") as errors, subprocess.Popen(
            [*java, "io.ppls.testing.S3Server"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as store:
        patch.setenv("AWS_ACCESS_KEY_ID", "test-key-id")
        patch.setenv("AWS_SECRET_ACCESS_KEY", SECRET)
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        endpoint = store.stdout.readline().strip()
        assert endpoint.startswith("http://127.0.0.1:")
        settings = [f"topic.prefix={PREFIX}", "topic.partitions=1", "message.max-bytes=1000000", "log.level=debug",
                    f"data.s3.endpoint={endpoint}", f"data.allowed-prefixes=s3://lab/stage,{folder.as_uri()}"]
        worker = subprocess.Popen([*java, "io.ppls.cli.Main", "worker", "--http-port", "0",
                                   *(f"-X{setting}" for setting in settings)], stderr=errors)
        try:
            deadline = time.monotonic() + 120
            while f"{PREFIX}.jobs-0" not in log.read_text():
                assert worker.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            yield lambda config: ppls.Client(SERVERS, prefix=PREFIX, config={"data.s3.endpoint": endpoint, **config})
        finally:
            worker.terminate()
            worker.wait()
    assert SECRET not in log.read_text() and "test-key-id" not in log.read_text()


def test_five_thousand_by_a_thousand_goes_through_s3(connect):
    table = np.random.default_rng(1).random((5000, 1000))
    spec = {"responses": ["1"], "maxComponents": 2, "validation": {"folds": 2}}
    with connect({}) as client, pytest.raises(ppls.PplsError, match="data.stage"):
        client.submit(table, spec)
    with connect({"data.stage": "s3://lab/stage/a%20b"}) as client:
        model = client.submit(table, spec).result(120)

    assert model.result["provenance"]["dataSha256"] == hashlib.sha256(table.tobytes()).hexdigest()
    assert len(model.predictors) == 999


def test_a_staged_job_has_the_result_of_its_message(connect, folder):
    rng = np.random.default_rng(2)
    scans = pd.DataFrame(rng.normal(size=(60, 200)).cumsum(1), [f"Sä\n{i}" for i in range(60)], range(1100, 1500, 2))
    frame = scans.assign(site=np.resize(["north", "07", "NA"], 60), y=scans[1200] + rng.normal(size=60))
    frame.iloc[5, -1] = np.nan
    spec = {"responses": ["y"], "categories": ["site"], "missing": "DROP_ROWS", "maxComponents": 3,
            "validation": {"folds": 2}}
    stage = folder / "same"
    results = []
    for most_bytes, files in ((None, 0), (65536, 3)):
        with connect({"data.stage": stage.as_uri(), "message.max-bytes": most_bytes}) as client:
            job = client.submit(frame, spec, transfer_from=scans, transfer_to=1.01 * scans + 0.1)
            results.append(job.result(60).result)
        assert len(list(stage.glob("*"))) == files

    for part in ("model", "selected", "diagnostics", "warnings"):
        np.testing.assert_equal(results[1][part], results[0][part])
    assert all(file.name == f"{hashlib.sha256(file.read_bytes()).hexdigest()}.ppls" for file in stage.iterdir())


def test_the_topics_own_limit_counts(connect, folder):
    table = np.random.default_rng(3).random((20_000, 10))
    with connect({"data.stage": (folder / "limit").as_uri()}) as client:
        assert len(client.submit(table, {"responses": ["1"]}).result(60).predictors) == 9


def test_a_file_is_named_by_its_uri(connect, folder):
    file = folder / "frame.parquet"
    file.write_bytes((PARQUET / "snappy.parquet").read_bytes())
    digest = hashlib.sha256(file.read_bytes()).hexdigest()
    spec = {"responses": ["y"], "categories": ["site"], "missing": "MEAN"}
    frame = pd.read_csv(PARQUET / "plain.csv", index_col=0, float_precision="round_trip")
    with connect({}) as client:
        expected = client.submit(frame, spec).result(60).predict(frame.dropna())
        for job in (client.submit(file, spec, uri=file.as_uri()),
                    client.submit(None, spec, uri=file.as_uri(), sha256=digest)):
            np.testing.assert_array_equal(job.result(60).predict(frame.dropna()), expected)
        with pytest.raises(ppls.JobFailed) as failure:
            client.submit(None, spec, uri=file.as_uri(), sha256="0" * 64).result(60)
        assert failure.value.code == "DIGEST_MISMATCH"
        for data, wrong in ((None, {"uri": file.as_uri()}), (frame, {"uri": file.as_uri()}), (None, {"sha256": digest}),
                            (file, {"uri": file.as_uri(), "y": [1]}), (None, {"uri": file.as_uri(), "sha256": "12"})):
            with pytest.raises(ppls.PplsError, match="uri|sha256"):
                client.submit(data, spec, **wrong)


def test_a_stage_that_cannot_be_written_says_why(connect, folder, monkeypatch):
    def refusal(stage):
        with pytest.raises(ppls.PplsError) as fault, connect({"data.stage": stage}) as client:
            client.submit(np.zeros((20_000, 10)), {"responses": ["1"]})
        return str(fault.value)

    assert "file:///data/stage/" in refusal("/data/stage")
    assert "Not a directory" in refusal((folder / "worker.log" / "stage").as_uri())
    assert "NoSuchBucket" in refusal("s3://absent")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "wrong-secret")
    assert "SignatureDoesNotMatch" in (message := refusal("s3://lab/stage")) and "secret" not in message
    monkeypatch.setitem(sys.modules, "boto3", None)
    assert "needs boto3" in refusal("s3://lab/stage")


def test_an_upload_leaves_no_connection_open(connect, recwarn):
    gc.collect()
    recwarn.clear()
    with connect({"data.stage": "s3://lab/stage"}) as client:
        client.submit(np.random.default_rng(2).random((200, 1000)), {"responses": ["1"], "maxComponents": 1})
    gc.collect()

    assert [str(warning.message) for warning in recwarn if warning.category is ResourceWarning] == []
