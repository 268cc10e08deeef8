"""Model files and messages, as any Avro library reads and writes them."""
import io
from pathlib import Path
from typing import Any

import avro.datafile
import avro.io
import avro.schema

from program import Program


def read_model_file(path: Path) -> Any:
    with avro.datafile.DataFileReader(path.open("rb"), avro.io.DatumReader()) as reader:
        (result,) = reader
        return result


def schema_text(program: Program, name: str) -> str:
    return (program.home / f"schemas/{name}.avsc").read_text()


def encode(schema: str, record: Any) -> bytes:
    """Without a framing."""
    body = io.BytesIO()
    avro.io.DatumWriter(avro.schema.parse(schema)).write(record, avro.io.BinaryEncoder(body))
    return body.getvalue()


def decode(schema: str, body: bytes) -> Any:
    stream = io.BytesIO(body)
    record = avro.io.DatumReader(avro.schema.parse(schema)).read(avro.io.BinaryDecoder(stream))
    assert not stream.read(), "A record is longer than its schema says."
    return record
