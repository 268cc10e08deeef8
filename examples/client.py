#!/usr/bin/env python3
"""Submits a job to ppls, awaits its result and predicts from the coefficients.

usage: client.py DATA.csv SPEC.json [BOOTSTRAP_SERVER]

Shows the messages, for a port to another language: it needs only the schemas, confluent-kafka and avro,
and takes only a table of numbers and a plain linear model. For real work use the package in docs/python.md.
"""
import csv
import io
import json
import pathlib
import sys
import time
import uuid

import avro.io
import avro.schema
from confluent_kafka import Consumer, Producer

SCHEMAS = pathlib.Path(__file__).resolve().parent.parent / "schemas"
JOB = avro.schema.parse((SCHEMAS / "FitJob.avsc").read_text())
RESULT = avro.schema.parse((SCHEMAS / "FitResult.avsc").read_text())


def header(schema: avro.schema.Schema) -> bytes:
    """Single-object encoding starts with C3 01 and the schema's CRC-64-AVRO fingerprint."""
    polynomial = fingerprint = 0xC15D213AA4D7A795
    for byte in schema.canonical_form.encode():
        fingerprint ^= byte
        for _ in range(8):
            fingerprint = (fingerprint >> 1) ^ (polynomial if fingerprint & 1 else 0)
    return b"\xc3\x01" + fingerprint.to_bytes(8, "little")


def read_table(path: str) -> tuple[list[str], list[list[float]]]:
    with open(path, newline="") as file:
        columns, *rows = csv.reader(file)
    return columns, [[float(cell) for cell in row] for row in rows]


def submit(server: str, spec: dict, columns: list[str], rows: list[list[float]]) -> str:
    job = {"jobId": str(uuid.uuid4()), "spec": spec, "data": {"columns": columns, "rows": rows}}
    body = io.BytesIO()
    avro.io.DatumWriter(JOB).write(job, avro.io.BinaryEncoder(body))
    errors = []
    producer = Producer({"bootstrap.servers": server, "enable.idempotence": True, "message.timeout.ms": 30_000,
                         "message.max.bytes": 16 << 20})
    producer.produce("ppls.jobs", header(JOB) + body.getvalue(), job["jobId"],
                     on_delivery=lambda error, _: errors.append(error))
    producer.flush()
    if errors[0]:
        raise RuntimeError(f"Kafka did not take the job: {errors[0]}")
    return job["jobId"]


def await_result(server: str, job_id: str, seconds: float = 120) -> dict:
    consumer = Consumer({"bootstrap.servers": server, "group.id": job_id, "enable.auto.commit": False,
                         "isolation.level": "read_committed", "auto.offset.reset": "earliest"})
    consumer.subscribe(["ppls.results"])
    deadline = time.monotonic() + seconds
    try:
        while time.monotonic() < deadline:
            record = consumer.poll(1)
            if record is not None and record.key() == job_id.encode():
                if not record.value().startswith(header(RESULT)):
                    raise RuntimeError("The worker writes another schema; take its schemas/ folder.")
                return avro.io.DatumReader(RESULT).read(avro.io.BinaryDecoder(io.BytesIO(record.value()[10:])))
    finally:
        consumer.close()
    raise TimeoutError(f"No result for {job_id}; is a worker running?")


def predict(model: dict, row: dict[str, float]) -> list[float]:
    if any(model[field] for field in ("splines", "kernel", "preprocessing", "categories", "members", "stages")):
        raise ValueError("Only a linear model without preprocessing is a plain sum; use the package ppls.")
    return [intercept + sum(row[name] * value for name, value in zip(model["predictors"], coefficients))
            for intercept, coefficients in zip(model["intercepts"], model["coefficients"])]


def main(data: str, spec: str, server: str = "127.0.0.1:9092") -> None:
    columns, rows = read_table(data)
    result = await_result(server, submit(server, json.loads(pathlib.Path(spec).read_text()), columns, rows))
    if result["status"] == "FAILED":
        sys.exit(result["error"]["message"])
    print("selected:", result["selected"], file=sys.stderr)
    print(*result["model"]["responses"], sep=",")
    for row in rows:
        print(*predict(result["model"], dict(zip(columns, row))), sep=",")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (3, 4) else sys.exit(__doc__)
