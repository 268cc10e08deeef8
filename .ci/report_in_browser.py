#!/usr/bin/env python3
"""Opens reports in headless Chromium, checks that their charts are drawn, and leaves screenshots.

usage: report_in_browser.py OUTPUT_FOLDER
"""
import csv
import math
import os
import pathlib
import random
import re
import subprocess
import sys

MARKUP = "<img src=x onerror=alert(1)>"
CHOOSE_LAST_RESPONSE = """<script>for (const menu of document.querySelectorAll("select")) {
  menu.selectedIndex = menu.length - 1; menu.dispatchEvent(new Event("change")); }</script>"""
folder = pathlib.Path(sys.argv[1]).resolve()
folder.mkdir(parents=True, exist_ok=True)


def simulate(name: str, rows: int, predictors: list[str], responses: list[str]) -> pathlib.Path:
    rng = random.Random(1)
    with open(folder / f"{name}.csv", "w", newline="") as file:
        out = csv.writer(file)
        out.writerow(["sample", *predictors, *responses])
        for row in range(rows):
            hidden = [rng.gauss(0, 4 if row == 0 else 1) for _ in range(3)]
            x = [sum(h * math.sin(9 * (k + 1) * j / len(predictors) + k) for k, h in enumerate(hidden)) + rng.gauss(0, 0.3)
                 for j in range(len(predictors))]
            y = [hidden[r] + rng.gauss(0, 0.2 + 0.2 * r) for r in range(len(responses))]
            out.writerow([f"batch {row}" if row else MARKUP, *(round(value, 4) for value in x + y)])
    return folder / f"{name}.csv"


def check(name: str, charts: int, *fit: object, test: tuple[object, ...] = ()) -> None:
    model, page = folder / f"{name}.avro", folder / f"{name}.html"
    for command in (["fit", *fit, "-o", model], ["evaluate" if test else "report", model, *test, "-o", page]):
        subprocess.run(["./ppls", *map(str, command)], check=True, capture_output=True)
    with open(page, "a") as file:
        file.write(CHOOSE_LAST_RESPONSE)
    browser = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
               "--disable-background-networking", "--disable-component-update", "--hide-scrollbars",
               "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder / 'profile'}",
               "--enable-logging=stderr", "--window-size=1200,2600", f"--screenshot={folder / name}.png", "--dump-dom"]
    shown = subprocess.run([*browser, *(["--no-sandbox"] if os.geteuid() == 0 else []), page.as_uri()],
                           check=True, capture_output=True, text=True, timeout=120)
    body = shown.stdout[:shown.stdout.index("</main>")]
    assert "CONSOLE" not in shown.stderr, shown.stderr
    assert re.findall(r'data-drawn="(\d+)"', body) == [str(charts)] and body.count("<canvas") >= charts, name
    assert "<img" not in re.sub(r'data-charts="[^"]*"', "", body), name
    print(f"{name}: {charts} charts")


few = simulate("few", 60, [MARKUP, *(f"measurement {j}" for j in range(8))], ["fat", "water", "{a|b}</script>"])
wide = simulate("wide", 40, [str(400 + j / 10) for j in range(20_000)], ["y"])
check("gasoline", 11, "examples/gasoline.csv", "-y", "octane", "--smooth", "--jackknife")
check("additive", 13, "examples/additive.csv", "-y", "y", "--splines")
check("auto", 7, "examples/additive.csv", "-y", "y", "--auto", "--folds", "3", "--outer-folds", "2", "--kennard-stone", "0.2")
check("few", 10, few, "-y", "fat,water,{a|b}</script>", "--jackknife")
check("wide", 11, wide, "-y", "y", "--jackknife")
check("kernel", 6, "examples/additive.csv", "-y", "y", "--basis", "GAUSSIAN_KERNEL", "--scale")
check("ridge", 6, few, "-y", "fat", "--method", "LEAST_SQUARES", "--penalty", "DIAGONAL")
check("drift", 10, few, "-y", "fat", "--method", "LEAST_SQUARES", "--penalty", "DIAGONAL", "--drop-rows", "31:60",
      test=(few, "--order-by", "water"))
check("unvalidated", 9, few, "-y", "fat", "--scheme", "NONE", "--max-components", "1")
graded = folder / "graded.csv"
with open(few, newline="") as source, open(graded, "w", newline="") as target:
    header, *lines = csv.reader(source)
    csv.writer(target).writerows([[*header[:-3], "grade"],
                                  *([*line[:-3], [MARKUP, "fair", "rich"][(float(line[-3]) > -0.4) + (float(line[-3]) > 0.4)]] for line in lines)])
check("classes", 11, graded, "-y", "grade", "--classify", "--kennard-stone", "0.2")
