"""PySpark's side of the benchmark. It follows measure.mjs and flintframe.mjs."""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

from pyspark.sql import SparkSession, functions as F

workload = json.loads(Path(sys.argv[1]).read_text())
builder = SparkSession.builder.master(f"local[{workload['threads']}]").config("spark.driver.memory", "4g")
builder = builder.config("spark.ui.enabled", "false").config("spark.ui.showConsoleProgress", "false")
spark = builder.config(map=workload.get("conf", {})).getOrCreate()
spark.sparkContext.setLogLevel("OFF")
for name, table in workload.get("tables", {}).items():
    spark.read.parquet(table).createTempView(name)


def tiny(*_):
    rows = [(f"k{i % 4}", i) for i in range(20)]
    return spark.createDataFrame(rows, ["key", "value"]).groupBy("key").agg(F.sum("value")).collect()


def flights(path, out):
    airports = spark.read.csv(f"{path}/airports.csv", header=True, inferSchema=True, escape='"')
    joined = spark.read.parquet(f"{path}/flights-3m.parquet").join(airports, F.col("origin") == F.col("iata"))
    delays = joined.groupBy("state", F.hour("date").alias("hour")).agg(F.avg("delay").alias("mean_delay"))
    delays.repartition("state").write.partitionBy("state").parquet(out)
    return spark.read.parquet(out).select("state", "hour", "mean_delay").collect()


def csv(path, _):
    orders = spark.read.csv(path, header=True, inferSchema=True)
    return orders.groupBy("o_orderpriority").agg(F.count("*"), F.sum("o_totalprice")).collect()


def words(path, _):
    split = spark.sparkContext.textFile(path).flatMap(lambda line: line.split(" "))
    counts = split.map(lambda word: (word, 1)).reduceByKey(lambda a, b: a + b)
    return counts.filter(lambda pair: pair[1] >= 10000).collect()


def write(_, out):
    spark.table("lineitem").write.parquet(out)
    return spark.read.parquet(out).agg(F.count("*"), F.sum("l_orderkey")).collect()


def run(step, out):
    if "program" in step:
        return globals()[step["program"]](step.get("path"), out)
    sql = re.sub("--.*", "", step["sql"])
    return [row for text in sql.split(";") if text.strip() for row in spark.sql(text).collect()]


def measure(step):
    times = []
    for _ in range(1 + step.get("repeats", workload["repeats"])):
        with tempfile.TemporaryDirectory() as scratch:
            start = time.perf_counter()
            rows = run(step, f"{scratch}/out")
            times.append(time.perf_counter() - start)
    warm = sorted(times[1:])
    text = [["null" if value is None else str(value) for value in row] for row in rows]
    return {"name": step["name"], "seconds": warm[(len(warm) - 1) // 2], "rows": text}


def jvm_peak_bytes():
    status = Path(f"/proc/{spark._jvm.ProcessHandle.current().pid()}/status")
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) * 1024 if status.exists() else None


Path(sys.argv[2]).write_text(json.dumps({"steps": [measure(step) for step in workload["steps"]], "peakBytes": jvm_peak_bytes()}))
