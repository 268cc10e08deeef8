#!/usr/bin/env python3
"""Keeps a worker busy while Prometheus scrapes it, until every dashboard query returns numbers.

usage: dashboard_has_data.py BOOTSTRAP_SERVER PROMETHEUS_URL
"""
import json
import math
import pathlib
import sys
import time
import urllib.parse
import urllib.request

sys.path.insert(0, "examples")
import client  # noqa: E402


def has_data(prometheus: str, query: str) -> bool:
    address = f"{prometheus}/api/v1/query?" + urllib.parse.urlencode({"query": query.replace("$__rate_interval", "1m")})
    with urllib.request.urlopen(address, timeout=10) as answer:
        return any(math.isfinite(float(series["value"][1])) for series in json.load(answer)["data"]["result"])


server, prometheus = sys.argv[1:]
panels = json.loads(pathlib.Path("deploy/grafana/dashboard.json").read_text())["panels"]
queries = [target["expr"] for panel in panels for target in panel["targets"]]
table = client.read_table("examples/additive.csv")
for _ in range(90):
    for response in ("y", "no such column"):
        client.submit(server, {"responses": [response]}, *table)
    time.sleep(1)
    empty = [query for query in queries if not has_data(prometheus, query)]
    if not empty:
        print(f"All {len(queries)} dashboard queries return data.")
        break
else:
    sys.exit("No data for:\n" + "\n".join(empty))
