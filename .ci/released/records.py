"""Model files and messages, as any Avro library reads and writes them."""
import functools
import io
import struct
from pathlib import Path
from typing import Any

import avro.datafile
import avro.io
import avro.schema

from program import Release


class _Reader(avro.io.DatumReader):
    """Takes arrays of doubles in one piece, which is many times as fast."""

    def read_array(self, writers_schema: Any, readers_schema: Any, decoder: Any) -> list[Any]:
        if writers_schema.items.type != "double":
            return list(super().read_array(writers_schema, readers_schema, decoder))
        values: list[float] = []
        while count := decoder.read_long():
            if count < 0:
                decoder.read_long()
            values += struct.unpack(f"<{abs(count)}d", decoder.read(8 * abs(count)))
        return values


def read_model_file(path: Path) -> Any:
    with avro.datafile.DataFileReader(path.open("rb"), _Reader()) as reader:
        (result,) = reader
        return result


def schema_text(release: Release, name: str) -> str:
    return (release.home / f"schemas/{name}.avsc").read_text()


def small_job(release: Release, job_id: str, schema_id: int) -> bytes:
    """In the release's format, framed for a Schema Registry."""
    job = {"jobId": job_id, "spec": {"responses": ["y"]},
           "data": {"columns": ["x", "y"], "rows": [[float(x), float(x * x)] for x in range(9)]}}
    body = io.BytesIO()
    avro.io.DatumWriter(_parsed(schema_text(release, "FitJob"))).write(job, avro.io.BinaryEncoder(body))
    return b"\0" + schema_id.to_bytes(4, "big") + body.getvalue()


def decode(schema: str, body: bytes) -> Any:
    stream = io.BytesIO(body)
    record = _Reader(_parsed(schema)).read(avro.io.BinaryDecoder(stream))
    assert not stream.read(), "A record is longer than its schema says."
    return record


def decode_single_object(releases: list[Release], name: str, value: bytes) -> tuple[int, Any]:
    """The format and the record, for a reader that knows only these releases' fingerprints."""
    for release in releases:
        if (release.home / f"schemas/{name}.avsc").exists() and value.startswith(_header(schema_text(release, name))):
            return release.format, decode(schema_text(release, name), value[10:])
    raise AssertionError(f"A reader of {releases[-1].name} cannot decode a {name} that starts {value[:10].hex()}.")


@functools.cache
def _parsed(schema: str) -> Any:
    return avro.schema.parse(schema)


@functools.cache
def _header(schema: str) -> bytes:
    """C3 01 and the schema's CRC-64-AVRO fingerprint."""
    polynomial = fingerprint = 0xC15D213AA4D7A795
    for byte in _parsed(schema).canonical_form.encode():
        fingerprint ^= byte
        for _ in range(8):
            fingerprint = (fingerprint >> 1) ^ (polynomial if fingerprint & 1 else 0)
    return b"\xc3\x01" + fingerprint.to_bytes(8, "little")
