#!/usr/bin/env python3
"""Uses an unpacked release archive as a reader would: follows its links, watches a terminal, and runs its pages.

usage: manual.py FOLDER BOOTSTRAP_SERVER
"""
import contextlib
import os
import pty
import re
import subprocess
import sys
from pathlib import Path


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def follow_links(home: Path) -> None:
    links = [(page, link) for page in home.rglob("*.md") for link in re.findall(r"]\(([^):]+)\)", page.read_text())]
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{page.name} links to {link}"
    print(f"{len(links)} links resolve.")


def on_terminal(home: Path, *arguments: str, options: str = "") -> str:
    screen, line = pty.openpty()
    shown = b""
    with subprocess.Popen(["./ppls", *arguments], cwd=home, stdout=line, stderr=line,
                          env={**os.environ, "JAVA_OPTS": options}):
        os.close(line)
        # Reading fails once every process has let go of the terminal.
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown.decode()


def watch_terminal(home: Path) -> None:
    fit = ("fit", "examples/gasoline.csv", "-y")
    shown = on_terminal(home, *fit, "octane", "--max-components", "2")
    assert "incubator" not in shown and 0 < shown.index("RMSECV") < shown.index("Warning: "), shown
    assert "Unrecognized option" in on_terminal(home, *fit, "octane", options="--no-such-option")
    print("A terminal shows all but the incubator line.")


def run_page(home: Path, page: str, product: str, servers: str) -> None:
    blocks = re.findall(r"^```sh\n(.*?)^```", (home / "docs" / page).read_text(), re.MULTILINE | re.DOTALL)
    subprocess.run(["sh", "-ec", "".join(blocks)], cwd=home, check=True, stdout=subprocess.DEVNULL,
                   env={**os.environ, "PPLS_KAFKA_BOOTSTRAP_SERVERS": servers})
    assert (home / product).exists(), f"The commands of {page} did not make {product}."
    print(f"The {len(blocks)} blocks of {page} ran.")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    follow_links(folder)
    watch_terminal(folder)
    run_page(folder, "guide.md", "octane.avro", sys.argv[2])
    run_page(folder, "upkeep.md", "moved.avro", sys.argv[2])
