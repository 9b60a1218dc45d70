"""Spark's half of jdbc-peer.mjs: reads, splits and writes what the plan names, and reports what it saw."""

import json
import sys
from pathlib import Path

from pyspark.sql import SparkSession


def report_of(spark, plan):
    def read(options):
        return spark.read.format("jdbc").options(**{**plan["connection"], **options}).load()

    def describe(frame):
        rows = frame.selectExpr(*[f"string(`{name}`)" for name in frame.columns]).collect()
        return {"schema": frame.schema.simpleString(), "rows": [list(row) for row in rows]}

    def conditions(frame):
        leaf = frame._jdf.queryExecution().analyzed().collectLeaves().head()
        return [part.whereClause() for part in leaf.relation().parts()]

    for name, write in plan["writes"].items():
        options = {**plan["connection"], **write["options"], "dbtable": f"theirs_{name}"}
        spark.sql(write["sql"]).write.format("jdbc").options(**options).save()
    return {
        "reads": {name: describe(read(options)) for name, options in plan["reads"].items()},
        "splits": [conditions(read(options)) for options in plan["splits"]],
    }


def main(folder):
    plan = json.loads((folder / "plan.json").read_text())
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    builder = builder.config("spark.driver.extraJavaOptions", f"-Duser.timezone={plan['zone']}")
    spark = builder.config("spark.driver.extraClassPath", plan["driver"]).getOrCreate()
    try:
        (folder / "report.json").write_text(json.dumps(report_of(spark, plan)))
    finally:
        spark.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
