"""Checks an unpacked release archive: one version throughout, and terms for all that others own.

usage: archive.py FOLDER, from the root of the checkout
"""
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

ASK_PYTHON = (sys.executable, "-W", "ignore", "setup.py", "--version")


def output(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def entries(jar: Path) -> list[str]:
    with ZipFile(jar) as opened:
        return opened.namelist()


def assert_one_version(archive: Path, version: str) -> None:
    kustomization = (archive / "deploy/kubernetes/kustomization.yaml").read_text()
    example = ElementTree.parse(archive / "examples/java/pom.xml")
    stated = {
        "the command": output(archive, "./ppls", "--version").split()[1],
        "the archive's Python package": output(archive, *ASK_PYTHON),
        "the checkout's Python package": output(Path(), *ASK_PYTHON),
        "the Kubernetes image": re.findall(r"newTag: (.*)", kustomization)[0],
        "the Java example": example.findtext(".//{*}dependency/{*}version"),
    }
    assert set(stated.values()) == {version}, f"pom.xml says {version}, but the others say {stated}."


def assert_data_come_with_their_licence(archive: Path, version: str) -> None:
    library = entries(archive / f"lib/ppls-{version}.jar")
    assert not [name for name in library if name.endswith(".csv")], "The library's jar holds data."
    examples = {Path(name).name for name in entries(archive / f"lib/ppls-{version}-examples.jar")}
    assert {"gasoline.csv", "GPL-2.txt", "README.md"} <= examples, "The jar of examples lacks the data or their terms."


def assert_every_library_has_terms(archive: Path) -> None:
    notices = (archive / "licenses/README.md").read_text()
    listed = {name for cell in re.findall(r"^\| (`.*?) \|", notices, re.M) for name in re.findall(r"`(.*?)`", cell)}
    without_own = {re.split(r"-\d", jar.name)[0] for jar in (archive / "lib").glob("*.jar")
                   if not any("LICENSE" in name for name in entries(jar))} - {"ppls"}
    assert listed == without_own, f"Add these to the notices, or remove them: {sorted(listed ^ without_own)}"
    for text in re.findall(r"\]\((.*?)\)", notices):
        assert (archive / "licenses" / text).is_file(), f"The archive lacks {text}."


def main(archive: Path) -> None:
    version = ElementTree.parse("pom.xml").findtext("{*}version", "")
    assert_one_version(archive, version)
    assert_data_come_with_their_licence(archive, version)
    assert_every_library_has_terms(archive)
    print(f"The archive is version {version} throughout, and has the terms of its data and libraries.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
