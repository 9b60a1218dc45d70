"""Reads cases as JSON, and prints the answers that PySpark's own Connect client gets from the server that is named."""

import json
import logging
import os
import runpy
import sys
from pathlib import Path

from pyspark.sql import SparkSession

recorder = runpy.run_path(str(Path(__file__).parents[1] / "compat" / "record.py"))
logging.disable(logging.CRITICAL)


def answer_to(entry):
    spark = SparkSession.builder.remote(sys.argv[1]).create()
    try:
        return recorder["outcome_in"](spark, entry["testCase"], entry.get("prelude"))
    finally:
        spark.stop()


print(json.dumps([answer_to(entry) for entry in json.load(sys.stdin)]), flush=True)
os._exit(0)  # The client can wait forever for its gRPC threads while Python shuts down.
