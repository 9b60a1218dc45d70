"""Spark's and pyarrow's half of files.test.mjs: writes their files, reads ours, and reports what they saw."""

import json
import os
import sys
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

FILTERS = ["big > 0", "text < 'é😀,\"\\\\\\\\3'", "d38 < 0", "d9 >= 600", "dbl > 1e9", "single <= 0", "flag", "day < date'0100-01-01'"]


def describe(frame):
    names = sorted(frame.columns)
    rows = frame.selectExpr(*[f"string({name})" for name in names]).collect()
    return {"schema": frame.select(names).schema.simpleString(), "rows": [json.dumps(list(row)) for row in rows]}


def exchange(spark, folder, name, case, sides):
    session = spark.newSession()
    for key, value in {"spark.sql.session.timeZone": "UTC", **case.get("conf", {})}.items():
        session.conf.set(key, value)
    frame = session.sql(case["sql"])
    options = case.get("options", {})
    frame.write.save(str(folder / "theirs" / name), case["format"], partitionBy=case.get("partitionBy"), **options)
    reader = session.read.format(case["format"])
    if case["format"] == "csv":
        reader = reader.options(**options).schema(frame.schema)
    return {side: describe(reader.load(str(folder / side / name))) for side in sides}


def arrow_difference(folder, name):
    """The first column that pyarrow reads differently from our files and from Spark's."""
    ours, theirs = (
        pq.read_table(folder / side / name, coerce_int96_timestamp_unit="us", partitioning=None).sort_by("id")
        for side in ("ours", "theirs")
    )
    if ours.schema.types != theirs.schema.types:
        return f"{ours.schema.types} against {theirs.schema.types}"
    return next((c for c in theirs.column_names if repr(ours[c].to_pylist()) != repr(theirs[c].to_pylist())), None)


def write_arrow_files(folder):
    def column(make, kind):
        return pa.array([None if i % 5 == 2 else make(i) for i in range(2000)], kind)

    table = pa.table(
        {
            "i32": column(lambda i: (i * 2654435761) % 2**32 - 2**31, pa.int32()),
            "i64": column(lambda i: (i**7 * 11400714819323198485) % 2**64 - 2**63, pa.int64()),
            "u8": column(lambda i: i % 256, pa.uint8()),
            "u32": column(lambda i: 2**32 - 1 - i, pa.uint32()),
            "u64": column(lambda i: 2**64 - 1 - i, pa.uint64()),
            "f32": column(lambda i: i / 8, pa.float32()),
            "f64": column(lambda i: i / 3, pa.float64()),
            "flag": column(lambda i: i % 3 == 0, pa.bool_()),
            "text": column(lambda i: f"prefix é {i // 3}", pa.string()),
            "note": column(lambda i: "x" * (i % 9), pa.large_string()),
            "fixed": column(lambda i: b"%04d" % i, pa.binary(4)),
            "money": column(lambda i: Decimal(i - 999) / 100, pa.decimal128(12, 2)),
            "day": column(lambda i: i * 100, pa.date32()),
            "instant": column(lambda i: i * 123456789012345, pa.timestamp("us", "UTC")),
            "list": column(lambda i: [[j, None] for j in range(i % 3)], pa.list_(pa.list_(pa.int64()))),
            "dict": column(lambda i: [("k", {"a": i})], pa.map_(pa.string(), pa.struct([("a", pa.int32())]))),
        }
    )
    delta = {"i32": "DELTA_BINARY_PACKED", "i64": "DELTA_BINARY_PACKED", "text": "DELTA_BYTE_ARRAY"}
    delta |= {"fixed": "DELTA_BYTE_ARRAY", "note": "DELTA_LENGTH_BYTE_ARRAY"}
    split = {name: "BYTE_STREAM_SPLIT" for name in ("i32", "i64", "f32", "f64", "fixed", "money")}
    styles = {
        "plain": {},
        "brotli": {"compression": "brotli", "row_group_size": 300},
        "v2": {"data_page_version": "2.0", "compression": "lz4", "data_page_size": 200, "write_batch_size": 7},
        "delta": {"use_dictionary": False, "column_encoding": delta},
        "split": {"use_dictionary": False, "column_encoding": split, "compression": "zstd"},
        "int96": {"use_deprecated_int96_timestamps": True, "use_compliant_nested_type": False},
    }
    (folder / "arrow").mkdir()
    for name, style in styles.items():
        pq.write_table(table, folder / "arrow" / name, **style)


def report_of(spark, folder):
    plan = json.loads((folder / "plan.json").read_text())
    report = {"ours": {}, "theirs": {}, "arrowDifferences": {}}
    for cases, sides in ((plan["exchanges"], ("ours", "theirs")), (plan["fromSpark"], ("theirs",))):
        for name, case in cases.items():
            for side, seen in exchange(spark, folder, name, case, sides).items():
                report[side][name] = seen
            if "ours" in sides and case["format"] == "parquet":
                report["arrowDifferences"][name] = arrow_difference(folder, name)

    frames = {side: spark.read.parquet(str(folder / side / "millis")) for side in ("ours", "theirs")}
    report["filtered"] = {side: [frame.filter(test).count() for test in FILTERS] for side, frame in frames.items()}

    write_arrow_files(folder)
    report["arrow"] = describe(spark.read.parquet(str(folder / "arrow" / "plain")))

    writer = spark.sql(plan["bucketed"]["sql"]).write.option("path", str(folder / "theirs" / "bucketed"))
    writer.partitionBy("part").bucketBy(plan["bucketed"]["count"], "key").sortBy("key", "id").saveAsTable("bucketed")
    return report


def main(folder):
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", TZ="UTC")
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.sql.warehouse.dir", str(folder / "spark-warehouse"))
        .getOrCreate()
    )
    try:
        (folder / "report.json").write_text(json.dumps(report_of(spark, folder)))
    finally:
        spark.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
