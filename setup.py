"""Gives the Python package the version in pom.xml. Its other settings are in pyproject.toml."""
from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup


def version() -> str:
    """The release archive has no pom.xml, so the build leaves the version there in a file of its own."""
    if Path("pom.xml").exists():
        return ElementTree.parse("pom.xml").findtext("{*}version", "")
    return Path("version.txt").read_text("utf-8").strip()


setup(version=version())
