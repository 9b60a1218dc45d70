"""Spark's and pyarrow's half of orc.test.mjs: writes their files, reads ours, and reports what they saw."""

import json
import sys
from pathlib import Path

import pyarrow.orc as orc
from pyspark.sql import SparkSession


def describe(frame):
    """Each column's type and a checksum of its values, which are tied to their rows by `id`."""
    sums = frame.selectExpr(*[f"string(bit_xor(xxhash64(id, string({name}))))" for name in frame.columns]).first()
    return {field.name: f"{field.dataType.simpleString()} {total}" for field, total in zip(frame.schema, sums)}


def report_of(spark, folder):
    plan = json.loads((folder / "plan.json").read_text())
    read = lambda *parts: spark.read.orc(str(folder.joinpath(*parts)))
    rows = spark.sql(plan["sql"]).cache()
    report = {"ours": {}, "theirs": {}, "arrow": {}}
    for name, case in plan["cases"].items():
        rows.write.options(**case["options"]).orc(str(folder / "theirs" / name), partitionBy=case.get("partitionBy"))
        report["theirs"][name] = describe(read("theirs", name))
        if not case.get("theirsOnly"):
            report["ours"][name] = describe(read("ours", name))

    files = {side: next((folder / side / "zstd").glob("*.orc")) for side in ("ours", "theirs")}
    tables = {side: orc.read_table(file, plan["arrowColumns"]) for side, file in files.items()}
    same = lambda name: repr(tables["ours"][name].to_pylist()) == repr(tables["theirs"][name].to_pylist())
    report["arrowDifferences"] = [name for name in plan["arrowColumns"] if not same(name)]
    (folder / "arrow").mkdir()
    for name, style in plan["arrowStyles"].items():
        orc.write_table(tables["theirs"], folder / "arrow" / name, **style)
        report["arrow"][name] = describe(read("arrow", name).drop("recent"))

    report["filtered"] = {side: [read(side, "stripes").filter(f).count() for f in plan["filters"]] for side in tables}
    writer = spark.sql(plan["bucketed"]).write.format("orc").option("path", str(folder / "theirs" / "bucketed"))
    writer.bucketBy(3, "key").sortBy("key", "id").saveAsTable("bucketed")
    return report


def main(folder):
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    # Many short queries: compiling them costs more than it saves.
    builder = builder.config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
    spark = builder.config("spark.sql.codegen.wholeStage", "false").getOrCreate()
    try:
        (folder / "report.json").write_text(json.dumps(report_of(spark, folder)))
    finally:
        spark.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
