"""Converts Avro records, held as dictionaries, to bytes and back."""
import functools
import io
import zlib
from importlib import resources
from pathlib import Path
from typing import Any

import avro.codecs
import avro.datafile
import avro.io
import avro.schema
import numpy as np

from ._errors import PplsError, suggestion

Record = dict[str, Any]
_HEADER_LENGTH = 10
_CHECKSUM = "ppls.crc32"
_PLAIN_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "string": ((str,), "text"), "boolean": ((bool,), "True or False"), "int": ((int,), "a whole number"),
    "long": ((int,), "a whole number"), "double": ((int, float), "a number")}


def _schema_folders() -> dict[int, Any]:
    """Each format's folder: the released ones, and the current schemas if no release has them yet."""
    current = resources.files("ppls") / "schemas"
    folders = {int(folder.name): folder for folder in (current / "released").iterdir()}
    latest = max(folders)
    if any(file.read_bytes() != (current / file.name).read_bytes() for file in folders[latest].iterdir()):
        folders[latest + 1] = current
    return folders


_FOLDERS = _schema_folders()
FORMATS = tuple(sorted(_FOLDERS))


class _Reader(avro.io.DatumReader):
    """Reads arrays of doubles in one piece, which is a hundred times as fast."""

    def read_array(self, writers_schema: Any, readers_schema: Any, decoder: Any) -> list[Any]:
        if writers_schema.items.type != "double":
            return list(super().read_array(writers_schema, readers_schema, decoder))
        values: list[float] = []
        while count := decoder.read_long():
            if count < 0:
                decoder.read_long()
            values += np.frombuffer(decoder.read(8 * abs(count)), "<f8").tolist()
        return values


@functools.cache
def schema(name: str, version: int = FORMATS[-1]) -> Any:
    return avro.schema.parse((_FOLDERS[version] / f"{name}.avsc").read_text("utf-8"))


@functools.cache
def _header(name: str, version: int) -> bytes:
    """Single-object encoding starts with C3 01 and the schema's CRC-64-AVRO fingerprint."""
    polynomial = fingerprint = 0xC15D213AA4D7A795
    for byte in schema(name, version).canonical_form.encode():
        fingerprint ^= byte
        for _ in range(8):
            fingerprint = (fingerprint >> 1) ^ (polynomial if fingerprint & 1 else 0)
    return b"\xc3\x01" + fingerprint.to_bytes(8, "little")


def oldest_format(name: str, record: Record, at_least: int) -> int:
    """The oldest format, from at_least on, that has all of a record's fields and symbols."""
    return next((version for version in range(at_least, FORMATS[-1])
                 if avro.io.validate(schema(name, version), record)), FORMATS[-1])


def encode(name: str, record: Record, version: int = FORMATS[-1]) -> bytes:
    body = io.BytesIO()
    avro.io.DatumWriter(schema(name, version)).write(record, avro.io.BinaryEncoder(body))
    return _header(name, version) + body.getvalue()


def decode(name: str, value: bytes) -> Record:
    for version in reversed(FORMATS):
        if value[:_HEADER_LENGTH] == _header(name, version):
            record: Any = _Reader(schema(name, version)).read(avro.io.BinaryDecoder(io.BytesIO(value[_HEADER_LENGTH:])))
            return dict(record)
    raise PplsError(f"A {name} is in a framing or format that this package lacks. "
                    "Upgrade it, or run the workers without results.framing=registry.")


def is_current(name: str, value: bytes) -> bool:
    return value[:_HEADER_LENGTH] == _header(name, FORMATS[-1])


def read_file(path: Path) -> Record:
    content = path.read_bytes()
    try:
        reader = avro.datafile.DataFileReader(io.BytesIO(content), _Reader())
        stored = reader.meta.get(_CHECKSUM)
        intact = stored is None or stored == _checksum(reader.meta["avro.schema"], _body(content, reader.codec))
        if intact:
            record: Any = next(iter(reader))
            return {"status": record["status"], **record}
    except Exception:  # Avro reports bad input with many kinds of exception.
        raise PplsError(f"{str(path)!r} is not a model file, or is damaged.") from None
    raise PplsError(f"{str(path)!r} is damaged: its checksum does not match its content. "
                    "Restore the file, or fit the model again.")


def write_file(path: Path, result: Record) -> None:
    """Writes atomically: a reader sees the old file or the new one, never a part of either."""
    draft = path.with_name(f".{path.name}.{np.random.default_rng().integers(1 << 62)}")
    try:
        with draft.open("xb") as file:
            with avro.datafile.DataFileWriter(file, avro.io.DatumWriter(), schema("FitResult")) as writer:
                body = encode("FitResult", result)[_HEADER_LENGTH:]
                writer.set_meta(_CHECKSUM, _checksum(writer.meta["avro.schema"], body))
                writer.append(result)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _checksum(schema_text: bytes, body: bytes) -> bytes:
    return b"%08x" % zlib.crc32(body, zlib.crc32(schema_text))


def _body(container: bytes, codec: str) -> bytes:
    """The Avro binary in a container's first block."""
    decoder = avro.io.BinaryDecoder(io.BytesIO(container))
    avro.io.DatumReader(avro.datafile.META_SCHEMA).read(decoder)
    decoder.read_long()
    if codec == "null":
        return bytes(decoder.read_bytes())
    return bytes(avro.codecs.get_codec(codec).decompress(decoder).reader.read())


def conformed(value: Any, kind: Any, path: str) -> Any:
    """Converts a value to its schema's type, or raises a short error. Avro's own would print the whole table."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if kind.type == "union":
        return None if value is None else conformed(value, kind.schemas[1], path)
    if kind.type == "record":
        return _conformed_record(value, kind, path)
    if kind.type == "array":
        items = value if isinstance(value, (list, tuple)) else [value]
        return [conformed(item, kind.items, f"{path}[{i}]") for i, item in enumerate(items)]
    if kind.type == "map":
        return {str(name): conformed(_option(item, kind.values), kind.values, f"{path}.{name}")
                for name, item in _dictionary(value, path).items()}
    if kind.type == "enum":
        symbol = str(value).upper().replace("-", "_")
        if symbol not in kind.symbols:
            raise PplsError(f"{path} is {value!r:.40}. Use one of {', '.join(kind.symbols)}.")
        return symbol
    if kind.type == "string" and type(value) in (int, float):
        return str(value)  # A column named after a wavelength may be given as a number.
    types, words = _PLAIN_TYPES[kind.type]
    if type(value) not in types:
        raise PplsError(f"{path} is {value!r:.40}. Give {words}.")
    return value


def _dictionary(value: Any, path: str) -> dict[Any, Any]:
    if not isinstance(value, dict):
        raise PplsError(f"{path} is {value!r:.40}. Give a dictionary.")
    return value


def _option(value: Any, kind: Any) -> Any:
    """A map of strings holds options of any type, so it takes True and False as JSON spells them."""
    return str(value).lower() if kind.type == "string" and isinstance(value, (bool, np.bool_)) else value


def _conformed_record(value: Any, kind: Any, path: str) -> Record:
    fields = kind.fields_dict
    for name in _dictionary(value, path).keys() - fields.keys():
        raise PplsError(f"{path} has no field {name!r}.{suggestion(str(name), fields)}")
    for name, field in fields.items():
        if not field.has_default and value.get(name) is None:
            raise PplsError(f"{path} needs the field {name!r}.")
    return {name: conformed(item, fields[name].type, f"{path}.{name}") for name, item in value.items()
            if item is not None}
