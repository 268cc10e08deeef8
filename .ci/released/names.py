"""Every name that a release offered is still there."""
import re
import zipfile
from pathlib import Path

from cases import Fits
from likeness import assert_none_lost
from program import Program, Release, get, output

API_CLASS = re.compile(r"io/ppls/(avro/)?[\w$]+\.class")

# Micrometer adds these only once there has been a collection, or a connection to a node.
OCCASIONAL_METRIC = re.compile(r"jvm_gc_pause|kafka_\w+_node_")


def remain(releases: list[Release], today: Program, _: Fits) -> None:
    # The newest release was held to the earlier ones in its time, so it has all their names.
    _commands_and_flags_remain(releases[-1], today)
    _java_members_remain(releases[-1], today)


def _commands_and_flags_remain(release: Program, today: Program) -> None:
    commands = re.findall(r"^  ([a-z][\w-]+)  ", release.run("--help"), re.MULTILINE)
    assert "fit" in commands, commands
    for command in [[], *([name] for name in commands)]:
        assert_none_lost(_flags(release, command), _flags(today, command), f"flags of {['ppls', *command]}")
    print(f"{len(commands)} commands keep their flags.")


def _java_members_remain(release: Program, today: Program) -> None:
    with zipfile.ZipFile(_library(release)) as jar:
        classes = [name.removesuffix(".class") for name in jar.namelist() if API_CLASS.fullmatch(name)]
    members = _members(release, classes)
    assert_none_lost(members, _members(today, classes), "Java members")
    print(f"The Java API keeps its {len(members)} public types and signatures.")


def settings(program: Program) -> dict[str, str]:
    """With their defaults, or nothing where that depends on the machine. DocsTest holds the page to the code."""
    page = (program.home / "docs/operations.md").read_text().split("\n## Settings")[1].split("\n## ")[0]
    return dict(re.findall(r"^\| `([a-z.-]+)` \| (?:`([^`]+)`)?", page, re.MULTILINE))


def routes_and_metrics(port: int) -> set[str]:
    """Our own series count with their labels."""
    found = {f"{route} {get(port, route)[0]}" for route in ("/live", "/ready", "/metrics")}
    for line in get(port, "/metrics")[1].splitlines():
        if line.startswith("ppls_"):
            found.add(line.rsplit(" ", 1)[0])
        elif line.startswith("# TYPE") and not OCCASIONAL_METRIC.search(line):
            found.add(line)
    return found


def _flags(program: Program, command: list[str]) -> set[str]:
    flags = set()
    for line in re.findall(r"^(?:  | {6})(-\S+(?: -\S+)*)", program.run(*command, "--help"), re.MULTILINE):
        for flag in line.split(", "):
            name = re.split(r"=|\[=", flag)[0] + ("=" if "=" in flag else "")
            flags |= {name.replace("[no-]", ""), name.replace("[no-]", "no-")}
    return flags


def _library(program: Program) -> Path:
    (jar,) = program.libraries.glob("ppls-*[0-9].jar")
    return jar


def _members(program: Program, classes: list[str]) -> set[str]:
    members, owner = set(), ""
    for line in output("javap", "-protected", "-cp", _library(program), *classes).splitlines():
        if line.endswith("{"):
            owner = line
        if owner.startswith("public") and line.startswith(("public", " ")):
            members.add(owner + line)
    return members
