"""Reused ids, once=True and restarts, against a worker and broker of the tests' own."""
import contextlib
import random
import socket
import subprocess
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from confluent_kafka import Producer

import ppls
from ppls import _index, _records
from ppls._kafka import key

QUICK = {"responses": "octane"}
ENDLESS = {**QUICK, "scale": True, "validation": {"repeats": 5000},
           "penalty": {"type": "difference", "lambdas": np.arange(1, 100)}}
gasoline = pd.read_csv("examples/gasoline.csv")


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def free_port():
    """The next port is free too, for the broker's controller. Both lie below those of outgoing connections."""
    while True:
        port = random.randrange(20000, 32000, 2)
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)), \
                socket.create_server(("127.0.0.1", port + 1)):
            return port


class Service:
    def __init__(self, folder):
        self.port = free_port()
        self.servers, self.folder = f"127.0.0.1:{self.port}", folder
        self.start()

    def start(self):
        self.process = subprocess.Popen(["./ppls", "worker", "--embedded", "--bootstrap-server", self.servers,
                                         "--http-port", "0", "--data-dir", self.folder, "-X", "topic.partitions=2",
                                         "-X", "drain.seconds=0", "-X", "log.level=error"])
        until(self.has_topics)

    def has_topics(self):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", self.port)):
                return False
        with ppls.Client(self.servers) as client:
            try:
                return bool(client._kafka.spans("cancels"))
            except ppls.PplsError:
                return False

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def open_transaction(self, topic, job_id):
        producer = Producer({"bootstrap.servers": self.servers, "transactional.id": str(uuid.uuid4())})
        producer.init_transactions(60)
        producer.begin_transaction()
        for partition in (0, 1):
            producer.produce(f"ppls.{topic}", b"x", job_id, partition)
        producer.flush()
        return producer


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    started = Service(tmp_path_factory.mktemp("kafka"))
    yield started
    started.stop()


@pytest.fixture
def client(service):
    with ppls.Client(service.servers) as connected:
        yield connected


def sent(client, job_id):
    return [record for record in client._kafka.read("jobs", client._kafka.spans("jobs")) if key(record) == job_id]


def test_an_older_job_that_ends_later_never_stands_for_the_id(client):
    slow = client.submit(gasoline, ENDLESS, job_id="reused")
    quick = client.submit(gasoline, QUICK, job_id="reused").result(60)
    assert client.status("reused").state == "SUCCEEDED"
    assert client.result("reused", 60).result == quick.result

    assert client.cancel("reused")
    with pytest.raises(ppls.JobFailed, match="CANCELLED"):
        slow.result(60)

    assert client.status("reused").state == "SUCCEEDED"
    assert client.result("reused", 60).result == quick.result


@pytest.mark.parametrize("topic, state", [("results", "RUNNING"), ("metrics", "RUNNING"), ("jobs", "QUEUED")])
def test_an_open_transaction_never_brings_an_earlier_job_back(service, client, topic, state):
    client.submit(gasoline, QUICK, job_id=topic).result(60)
    other = service.open_transaction(topic, "other")
    client.submit(gasoline, QUICK, job_id=topic, labels={"run": 2})
    until(lambda: topic == "jobs" or client.status(topic).progress == 1)

    assert client.status(topic).state == state
    if topic != "metrics":
        with pytest.raises(TimeoutError):
            client.result(topic, 0)
    with ThreadPoolExecutor() as threads, ppls.Client(service.servers) as second:
        retry = threads.submit(second.submit, gasoline, QUICK, job_id=topic, once=True)
        threads.submit(lambda: (time.sleep(1), other.abort_transaction(60)))
        assert client.result(topic, 60).result["labels"] == {"run": "2"}
        assert not retry.result().sent


def test_a_cancelled_job_shows_as_failed_with_its_code(service, client):
    # The transaction keeps the worker from the job.
    other = service.open_transaction("jobs", "other")
    job = client.submit(gasoline, QUICK, job_id="cancelled")
    assert client.cancel("cancelled")

    assert (client.status("cancelled").state, client.status("cancelled").code) == ("FAILED", "CANCELLED")
    other.abort_transaction(60)
    with pytest.raises(ppls.JobFailed):
        job.result(60)
    assert client.status("cancelled").code == "CANCELLED"
    assert client.submit(gasoline, QUICK, job_id="cancelled", once=True, priority=7).result(60)
    assert sorted(str(record.headers()) for record in sent(client, "cancelled")) == [
        "None", "[('ppls.priority', b'7')]"]


def test_python_and_the_command_race_to_put_one_job_in_the_topic(service, client):
    def submit():
        with ppls.Client(service.servers) as own:
            job = own.submit(gasoline, QUICK, job_id="raced", once=True)
            return job.sent, job.result(60).result["provenance"]["offset"]

    command = subprocess.Popen(["./ppls", "submit", "examples/gasoline.csv", "-y", "octane", "--job-id", "raced",
                                "--once", "--json", "--bootstrap-server", service.servers], stdout=subprocess.PIPE)
    with ThreadPoolExecutor(4) as threads:
        outcomes = [future.result() for future in [threads.submit(submit) for _ in range(4)]]

    assert sum(was_sent for was_sent, _ in outcomes) + (b'"sent":true' in command.communicate()[0]) == 1
    assert command.returncode == 0
    assert [record.offset() for record in sent(client, "raced")] == list({offset for _, offset in outcomes})


def test_the_workers_index_rules_out_blocks_but_hides_no_job(service, client):
    producer = Producer({"bootstrap.servers": service.servers})
    defaults = {field.name: field.default for field in _records.schema("JobMetrics").fields if field.has_default}
    for i in range(3 * 2048):
        metrics = {**defaults, "jobId": f"past-{i}", "status": "FAILED", "partition": 0, "offset": i}
        producer.produce("ppls.metrics", _records.encode("JobMetrics", metrics), f"past-{i}", 0)
    producer.flush()
    spans = client._kafka.spans("metrics")

    until(lambda: len(_index.parts_with(client._kafka, "never", spans)[0]) == 1)
    assert {client.status(f"past-{i}").state for i in (0, 2000, 2100, 4000, 6143)} == {"FAILED"}


def test_a_wait_outlasts_a_restart_of_the_broker(service, client):
    job = client.submit(gasoline, ENDLESS, job_id="restarted")
    with ThreadPoolExecutor() as threads, ppls.Client(service.servers) as second:
        second.status("restarted")
        before = threads.submit(job.result, 120)
        service.stop()
        during = threads.submit(second.result, "restarted", 120)
        service.start()
        with ppls.Client(service.servers) as third:
            assert third.cancel("restarted")

        for wait in (before, during):
            assert wait.exception().code == "CANCELLED"
