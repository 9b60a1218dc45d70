#!/usr/bin/env python3
"""Daily orders job."""
import argparse
import logging
import os
import shutil
import sys
import tempfile
from datetime import datetime, timedelta
from typing import List, Optional

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import DoubleType, IntegerType, StringType, StructField, StructType

logging.basicConfig(level=logging.INFO, format="%(levelname)s %(name)s: %(message)s", stream=sys.stdout)
logging.getLogger("py4j").setLevel(logging.WARNING)
logger = logging.getLogger(__name__)

SCHEMA = StructType([
    StructField("id", IntegerType(), False),  # the order
    StructField("day", StringType()),
    StructField("amount", DoubleType(), nullable=True),
])


def parse_args(argv: Optional[List[str]] = None):
    parser = argparse.ArgumentParser(description="Sum the orders")
    parser.add_argument("label", help="what to call the run")
    parser.add_argument("--run-date", default="2024-03-02")
    parser.add_argument("-n", "--days", type=int, default=2)
    parser.add_argument("--rate", type=float, default=1.0)
    parser.add_argument("--mode", choices=["append", "overwrite"], default="overwrite")
    parser.add_argument("--keys", nargs="+", default=["day"])
    parser.add_argument("--dry-run", action="store_true")
    return parser.parse_args(argv)


def extract(spark: SparkSession, path: str) -> DataFrame:
    options = {"header": "true", "sep": ";"}
    return spark.read.options(**options).schema(SCHEMA).csv(path)


def transform(df, since, rate=1.0):
    return (df
            .withColumn("day", F.to_date("day"))
            .where(F.col("day") >= since)  # recent only
            .withColumn("rate", F.lit(rate))
            .fillna({"amount": 0.0}))


def main():
    args = parse_args()
    other = parse_args(["x", "-n", "5", "--rate=2", "--keys", "a", "b", "--dry-run"])
    print(args)
    print(other.days + 1, other.rate, other.keys, other.dry_run, vars(other))
    spark = SparkSession.builder.master("local[2]").appName(f"orders-{args.label}").config("spark.sql.shuffle.partitions", "2").getOrCreate()
    spark.sparkContext.setLogLevel("ERROR")
    folder = tempfile.mkdtemp()
    try:
        source = os.path.join(folder, "orders.csv")
        with open(source, "w") as f:
            f.write("id;day;amount\n1;2024-02-28;5\n2;2024-03-01;\n3;2024-03-01;7.5\n4;2024-03-02;3\n")
        since = (datetime.strptime(args.run_date, "%Y-%m-%d") - timedelta(days=args.days)).date()
        logger.info("Reading %s since %s at %.2f", os.path.basename(source), since, args.rate)
        logger.debug("not shown")
        df = transform(extract(spark, source), since, rate=args.rate)
        df.printSchema()
        if not args.dry_run:
            df.write.mode(args.mode).partitionBy(*args.keys).parquet(f"{folder}/out")
            print(sorted(d for d in os.listdir(folder + "/out") if os.path.isdir(os.path.join(folder, "out", d))))
        spark.read.parquet(folder + "/out").orderBy("id").show()
        logger.warning(f"{df.count():,} rows, {os.path.splitext(source)[1]}, {os.path.isfile(source)}")
    except Exception as e:
        logger.error("Job failed: %s", e)
        raise
    finally:
        shutil.rmtree(folder)
        spark.stop()
    return 0


if __name__ == "__main__":
    sys.exit(main())
