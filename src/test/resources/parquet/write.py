"""Writes the files in this folder. It needs pyarrow and pandas."""
import datetime
import decimal
import uuid
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent
row = np.arange(60)
frame = pd.DataFrame({"a": row / 7, "b": (row * row % 13).astype("int32"), "site": np.resize(["n", "s", "w"], 60)},
                     index=[f"S{i}" for i in row])
frame["y"] = frame.a - 2 * frame.b + (frame.site == "s") + np.sin(row)
frame.loc[::9, "a"] = np.nan
frame.to_csv(HERE / "plain.csv")
for codec in ("none", "snappy", "zstd", "gzip", "lz4", "brotli"):
    frame.to_parquet(HERE / f"{codec}.parquet", compression=codec)
small = {"row_group_size": 25, "data_page_size": 1, "write_batch_size": 10, "write_statistics": False}
frame.to_parquet(HERE / "pages.parquet", dictionary_pagesize_limit=100, write_page_checksum=True, **small)
frame.to_parquet(HERE / "version2.parquet", data_page_version="2.0", use_dictionary=False, **small, column_encoding={
    "a": "BYTE_STREAM_SPLIT", "b": "DELTA_BINARY_PACKED", "site": "DELTA_BYTE_ARRAY"})
frame.set_index([row % 4 + 2021, 3 * row]).rename_axis(["year", "run"]).to_parquet(HERE / "indexes.parquet")

moment = datetime.datetime(2025, 3, 31, 14, 5, 6, 789000)
types = {
    "bool": pa.array([True, False]), "int8": pa.array([-128, 127], pa.int8()),
    "list": pa.array([[1.0, 2.0], []]), "record": pa.array([{"p": 1, "q": {"r": 2}}] * 2), "bytes": [b"\0", b"\1"],
    "uint32": pa.array([2**32 - 1, 0], pa.uint32()), "uint64": pa.array([2**64 - 1, 0], pa.uint64()),
    "int64": pa.array([2**53 + 1, -1]), "half": pa.array(np.array([-1.5, 2**-24], "f2")),
    "float": pa.array([0.1, np.inf], pa.float32()), "double": pa.array([1.234, np.nan]),
    "cents": pa.array([decimal.Decimal("-12.34"), decimal.Decimal("0.05")], pa.decimal128(5, 2)),
    "wide": pa.array([decimal.Decimal("-1234567890123456789.012"), decimal.Decimal(1)], pa.decimal128(30, 3)),
    "text": ["Müller", "1,5"], "category": pa.array(["x", "y"]).dictionary_encode(),
    "date": [moment.date(), datetime.date(1969, 12, 31)], "time": [moment.time(), datetime.time()],
    "millis": pa.array([moment, moment], pa.timestamp("ms")), "nanos": pa.array([moment, moment], pa.timestamp("ns")),
    "uuid": pa.array([uuid.UUID(int=1).bytes] * 2, pa.uuid()), "nothing": pa.nulls(2)}
table = pa.table(types)
table = pa.concat_tables([table, table.slice(0, 1).take(pa.array([None], pa.int32()))])
pq.write_table(table, HERE / "types.parquet", store_schema=False, write_statistics=False, store_decimal_as_integer=True)
required = pa.schema([pa.field("moment", pa.timestamp("us"), nullable=False)])
pq.write_table(pa.table([[moment]], schema=required), HERE / "int96.parquet", use_deprecated_int96_timestamps=True)
pq.write_table(pa.table({"y": np.zeros(100_000)}), HERE / "zeros.parquet", compression="zstd", use_dictionary=False)
