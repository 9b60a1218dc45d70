"""Asks PySpark for the constants that approx_count_distinct corrects its estimates with, and writes them as a module."""

from pathlib import Path

from pyspark.sql import SparkSession

TARGET = Path(__file__).parents[1] / "lib" / "functions" / "aggregate" / "hyper-log-log-bias.ts"
HEADER = """// Written by scripts/record-hll-bias.py. The figures were measured by Heule, Nunkesser and Hall for HyperLogLog++.

interface BiasTable {
  /** Up to this count, linear counting is the better estimate. */
  readonly threshold: number
  readonly estimates: readonly number[]
  readonly biases: readonly number[]
}

/** One table for each precision, from 4 up. */
// prettier-ignore
export const BIAS_TABLES: readonly BiasTable[] = [
"""

jvm = (SparkSession.getActiveSession() or SparkSession.builder.master("local[1]").getOrCreate())._jvm
helper = jvm.org.apache.spark.sql.catalyst.util.HyperLogLogPlusPlusHelper
as_text = jvm.java.util.Arrays.toString
tables = [
    f"  {{\n    threshold: {threshold:g},\n    estimates: {as_text(estimates)},\n    biases: {as_text(biases)},\n  }},\n"
    for threshold, estimates, biases in zip(helper.THRESHOLDS(), helper.RAW_ESTIMATE_DATA(), helper.BIAS_DATA())
]
TARGET.write_text(HEADER + "".join(tables) + "]\n")
