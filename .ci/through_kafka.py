#!/usr/bin/env python3
"""Checks a running worker from Python, with nothing but the schemas.

usage: through_kafka.py BOOTSTRAP_SERVER [REFERENCE_FOLDER]
"""
import json
import pathlib
import statistics
import subprocess
import sys
import tempfile

sys.path.insert(0, "examples")
import client  # noqa: E402


def column(*command: str) -> list[float]:
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()
    return [float(line) for line in lines[1:]]


def example_predicts_like_ppls(server: str) -> None:
    data, spec = "examples/gasoline.csv", "examples/gasoline.json"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["./ppls", "fit", data, "--spec", spec, "-o", f"{folder}/model"], check=True, capture_output=True)
        expected = column("./ppls", "predict", f"{folder}/model", data)
    actual = column(sys.executable, "examples/client.py", data, spec, server)
    assert len(actual) == len(expected) == 60
    assert max(abs(a - b) for a, b in zip(actual, expected)) < 1e-8
    print("The example client predicts what ppls predicts.")


def birth_data_give_the_papers_table(server: str, reference: pathlib.Path) -> None:
    case = json.loads((reference / "core-birth-penalized.json").read_text())
    columns, rows = client.read_table(reference / case["data"])
    result = client.await_result(server, client.submit(server, case["spec"], columns, rows))
    assert result["provenance"]["kernels"].startswith("vector"), result["provenance"]
    variance = statistics.variance(row[columns.index("Intensive")] for row in rows)
    table = {}
    for weight, errors in zip(result["validation"]["lambdas"], result["validation"]["mse"]):
        table[weight] = (round(min(errors)[0] / variance, 3), errors.index(min(errors)) + 1)
    assert (table[330], table[0]) == ((0.090, 2), (0.159, 8)), table
    assert (result["selected"]["lambda"], result["selected"]["components"]) == (330, 2)
    print(f"The paper's table: {table[330]} at lambda 330 and {table[0]} at lambda 0.")


example_predicts_like_ppls(sys.argv[1])
if len(sys.argv) > 2:
    birth_data_give_the_papers_table(sys.argv[1], pathlib.Path(sys.argv[2]))
