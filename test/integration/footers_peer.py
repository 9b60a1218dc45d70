"""Spark's and pyarrow's half of footers.test.mjs."""

import json
import sys
from functools import reduce
from pathlib import Path

import pyarrow.parquet as pq
from pyspark.sql import SparkSession


def outcome(action, failure=str):
    try:
        return action()
    except Exception as error:
        return failure(error)


def verify(spark, folder, plan):
    """For each of our files, True if it gives the right rows with verification on, or else the error."""
    pages = spark.sql(plan["pages"])
    table = pages.toArrow()
    reader = spark.read.option("parquet.page.verify-checksum.enabled", "true")
    readers = {
        "spark": lambda path: reader.parquet(str(path)).toArrow(),
        "arrow": lambda path: pq.read_table(path, page_checksum_verification=True),
    }
    paths = {codec: folder / "ours" / codec for codec in plan["codecs"]}
    paths |= {column: folder / f"{column}.parquet" for column in plan["damaged"]}
    for codec in plan["codecs"]:
        pages.write.parquet(str(folder / "spark" / codec), compression=codec)
    for name, version in (("none", "1.0"), ("zstd", "2.0"), ("snappy", "2.0")):
        (folder / "arrow" / name).mkdir(parents=True)
        options = {"compression": name, "data_page_version": version, "use_dictionary": ["word"]}
        pq.write_table(table, folder / "arrow" / name / "part-0.parquet", write_page_checksum=True, **options)
    rows = table.to_pydict()
    return {
        name: {key: outcome(lambda: read(path).to_pydict() == rows) for key, path in paths.items()}
        for name, read in readers.items()
    }


def extremes(frame, name):
    return frame.selectExpr(f"min({name})", f"max({name})", f"count({name})")


def text_of(frame):
    """The zeros are equal, and either may be given."""
    return frame._jdf.first().toString().replace("-0.0,", "0.0,")


def is_pushed(frame):
    return "PushedAggregation: [M" in frame._jdf.queryExecution().executedPlan().toString()


def counts_of(frame, filters):
    """One job for them all. The count is of an expression, so that it is not answered from the footer."""
    parts = [frame.filter(test).selectExpr(f"{i} AS filter", "count(id + 1)") for i, test in enumerate(filters)]
    return [count for _, count in sorted(reduce(lambda a, b: a.union(b), parts).collect())]


def report_of(spark, folder):
    plan = json.loads((folder / "plan.json").read_text())
    report = {"verified": verify(spark, folder, plan), "aggregates": {}}
    rows = spark.sql(plan["sql"]).cache()
    counts = rows.selectExpr(*[f"count_if({test})" for test in plan["filters"]]).first()
    report["filtered"] = {"scanned": list(counts)}
    spark.conf.set("spark.sql.sources.useV1SourceList", "")
    rows.write.options(**{"parquet.block.size": "1000"}).parquet(str(folder / "theirs" / "parquet"))
    scanned = {}
    for format, sides in (("orc", ["ours"]), ("parquet", ["ours", "theirs"])):
        spark.conf.set(f"spark.sql.{format}.aggregatePushdown", "true")
        frames = {side: spark.read.format(format).load(str(folder / side / format)) for side in sides}
        pushed = {side: {} for side in sides}
        for name in rows.columns:
            for side, frame in frames.items():
                query = extremes(frame, name)
                if is_pushed(query):
                    pushed[side][name] = outcome(lambda: text_of(query), lambda _: "throws")
                    scanned[name] = scanned.get(name) or text_of(extremes(rows, name))
        report["aggregates"][format] = {"pushed": pushed, "scanned": scanned}
        report["filtered"][format] = {side: counts_of(frame, plan["filters"]) for side, frame in frames.items()}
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
