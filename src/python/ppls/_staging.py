"""Data that the workers read from a file: one that the user names, or one that is staged for them."""
import contextlib
import hashlib
import json
import os
import re
import tempfile
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from . import _records
from ._errors import PplsError
from ._records import Record

_SETTINGS = ("data.stage", "data.s3.endpoint", "data.s3.region", "message.max-bytes")
_FIRST_LINE = b"\0ppls table 1\n"
_URI_PATH = r"(?:[\w/.~!$&'()*+,;=:@-]|%[0-9A-Fa-f]{2})*"
# This leaves room for the key, the headers and the framing of a record.
_OVERHEAD_BYTES = 4096


def other_settings(config: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in config.items() if name not in _SETTINGS}


def by_uri(uri: str | None, sha256: str | None, copy: Any, y: Any) -> Record | None:
    """The JobData of a job that names a file. The digest is given, or is that of a local copy."""
    if uri is None and sha256 is None:
        return None
    if y is not None:
        raise PplsError("With uri, the responses are in the file. Name them in the spec, and leave y out.")
    if not isinstance(uri, str):
        raise PplsError("sha256 is the digest of the file at uri. Give uri too, as text.")
    if (copy is None) == (sha256 is None) or not isinstance(copy, (str, os.PathLike, type(None))):
        raise PplsError("With uri, the workers read the table themselves. "
                        "Give either the file's sha256, or the path of a local copy as the data.")
    if copy is not None:
        sha256 = _digest_of(Path(copy))
    if not isinstance(sha256, str) or not re.fullmatch("[0-9a-fA-F]{64}", sha256):
        raise PplsError("sha256 must be 64 hexadecimal digits, as sha256sum prints them.")
    return {"uri": uri, "sha256": sha256}


def _digest_of(path: Path) -> str:
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    except OSError as fault:
        raise PplsError(f"{str(path)!r} cannot be read ({fault.strerror}). Check the path, or give sha256.") from None
    return digest.hexdigest()


class Staging:
    """Moves the tables of a job that is too large for a message to data.stage."""

    def __init__(self, config: Mapping[str, Any], topic_limit: Callable[[], int | None]) -> None:
        prefix, self._endpoint, self._region, most = (config.get(name) or None for name in _SETTINGS)
        if prefix and not re.fullmatch(rf"(file:(///|/(?!/))|s3://\w[\w.-]*(/|$)){_URI_PATH}", str(prefix), re.ASCII):
            raise PplsError("data.stage takes a folder written as file:///data/stage/ or s3://bucket/stage/. "
                            "Percent-encode spaces and the like.")
        if self._endpoint and not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w./~-]*)?", str(self._endpoint)):
            raise PplsError("data.s3.endpoint takes an http or https URL, without a user or password.")
        if most and not (str(most).isdecimal() and int(most) >= 1 << 16):
            raise PplsError("message.max-bytes takes a whole number from 65536 up.")
        self._folder = prefix and prefix.removesuffix("/") + "/"
        self._setting = int(most or 16 << 20)
        self._topic_limit = topic_limit
        self._most_bytes: int | None = None

    def fitted(self, job: Record) -> Record:
        """Returns the job itself if it is small enough, or if there is no data.stage."""
        if self._folder is None or self._fits(job):
            return job
        staged = {**job, "data": self._put(job["data"])}
        if "tables" in job and not self._fits(staged):
            staged["tables"] = {role: self._put(table) for role, table in job["tables"].items()}
        return staged

    def _fits(self, job: Record) -> bool:
        """It cannot be known how well a job will compress, so the limit holds before compression."""
        if self._most_bytes is None:
            self._most_bytes = min(self._setting, self._topic_limit() or self._setting) - _OVERHEAD_BYTES
        values = sum(len(table.get("packed", b"")) for table in (job["data"], *job.get("tables", {}).values()))
        return values <= self._most_bytes and len(_records.encode("FitJob", job)) <= self._most_bytes

    def _put(self, data: Record) -> Record:
        """A table that is there already is written again, so that a clean-up by age does not take it too soon."""
        if "uri" in data:
            return data
        heading = json.dumps({field: value for field, value in data.items() if field != "packed"})
        parts = (_FIRST_LINE, heading.encode(), b"\n", data["packed"])
        digest = hashlib.sha256()
        for part in parts:
            digest.update(part)
        uri = f"{self._folder}{digest.hexdigest()}.ppls"
        if uri.startswith("s3:"):
            self._upload(uri, parts)
        else:
            _write_atomically(uri, parts)
        return {"uri": uri, "sha256": digest.hexdigest()}

    def _upload(self, uri: str, parts: tuple[bytes, ...]) -> None:
        """The texts of boto3's exceptions can quote a key or a signature, so none of them is passed on."""
        try:
            import boto3
            from botocore import config, exceptions
        except ImportError:
            raise PplsError("An s3: folder in data.stage needs boto3. Install it, or ppls[s3].") from None
        address = urlsplit(uri)
        options = config.Config(connect_timeout=10, retries={"mode": "standard"}, signature_version="s3v4",
                                s3={"addressing_style": "path" if self._endpoint else "auto"})
        # Many stores lack the checksums that boto3 sends by default since version 1.36.
        if "request_checksum_calculation" in config.Config.OPTION_DEFAULTS:
            options = options.merge(config.Config(request_checksum_calculation="when_required"))
        try:
            client = boto3.Session().client("s3", self._region, endpoint_url=self._endpoint, config=options)
            with contextlib.closing(client), tempfile.TemporaryFile() as body:
                body.writelines(parts)
                body.seek(0)
                client.put_object(Bucket=address.netloc, Key=unquote(address.path[1:]), Body=body)
        except exceptions.ClientError as fault:
            status, code = fault.response["ResponseMetadata"]["HTTPStatusCode"], fault.response["Error"].get("Code")
            raise PplsError(f"{uri!r} answered with status {status} ({code!s:.50}). "
                            "Check data.stage, and that you may write there.") from None
        except (exceptions.BotoCoreError, OSError) as fault:
            raise PplsError(f"{uri!r} cannot be written ({type(fault).__name__}). "
                            "Check data.stage, data.s3.endpoint and your AWS credentials.") from None


def _write_atomically(uri: str, parts: tuple[bytes, ...]) -> None:
    """Python's own temporary files are private, and the workers may run as another user."""
    path = Path(url2pathname(urlsplit(uri).path))
    draft = path.with_name(f".{uuid.uuid4()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.writelines(parts)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as fault:
        raise PplsError(f"{uri!r} cannot be written ({fault.strerror}). "
                        "Check data.stage, the permissions and the free space.") from None
