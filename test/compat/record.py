"""Records real PySpark's answers into case files. See README.md beside this file."""

import contextlib
import datetime
import io
import json
import logging
import math
import os
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

os.environ.update(SPARK_LOCAL_IP="127.0.0.1", TZ="UTC", PYTHONHASHSEED="0", PYSPARK_PYTHON=sys.executable)
time.tzset()

from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, Row, SparkSession, Window, functions as F, types as T

VEGA = Path(__file__).parents[2] / "node_modules" / "vega-datasets" / "data"


def describe_type(data_type):
    """Like simpleString, with a ! after whatever cannot be null."""
    marked = lambda inner, nullable: describe_type(inner) + ("" if nullable else "!")
    if isinstance(data_type, T.StructType):
        return "struct<" + ",".join(f"{f.name}:{marked(f.dataType, f.nullable)}" for f in data_type) + ">"
    if isinstance(data_type, T.ArrayType):
        return f"array<{marked(data_type.elementType, data_type.containsNull)}>"
    if isinstance(data_type, T.MapType):
        return f"map<{describe_type(data_type.keyType)},{marked(data_type.valueType, data_type.valueContainsNull)}>"
    return data_type.simpleString()


def frame_outcome(frame, by_partition):
    names = [f"c{i}" for i in range(len(frame.schema))]
    as_text = lambda name, f: F.hex(name) if isinstance(f.dataType, T.BinaryType) else F.col(name).cast("string")
    text = frame.toDF(*names).select([as_text(name, f) for name, f in zip(names, frame.schema)])
    outcome = {"schema": describe_type(frame.schema)}
    if not by_partition:
        return {**outcome, "rows": [list(row) for row in text.collect()]}
    # The same as text.rdd.glom().collect(), without a Python worker for every partition.
    rows_of = lambda rows: [[row.get(i) for i in range(len(names))] for row in rows]
    partitions = [rows_of(rows) for rows in text._jdf.rdd().glom().collect()]
    filled = {index: rows for index, rows in enumerate(partitions) if rows}
    return {**outcome, "numPartitions": len(partitions), "partitions": filled}


def plain(value):
    """A value as JSON that JavaScript can produce too: tuples are arrays, and 1.0 is 1."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, int):
        return value if abs(value) < 2**53 else {"long": str(value)}
    if isinstance(value, float):
        return value if math.isfinite(value) else {"double": json.dumps(value)}
    if isinstance(value, (bytes, bytearray)):
        return {"binary": value.hex()}
    if isinstance(value, datetime.datetime):
        return {"date": value.isoformat(timespec="milliseconds")[:23]}
    if isinstance(value, datetime.date):
        return {"date": f"{value.isoformat()}T00:00:00.000"}
    if isinstance(value, Row) and hasattr(value, "__fields__"):
        return {"row": [[name, plain(item)] for name, item in zip(value.__fields__, value)]}
    if isinstance(value, dict):
        return {"map": [[plain(key), plain(item)] for key, item in value.items()]}
    if hasattr(value, "__iter__") and not isinstance(value, (T.DataType, type(F.lit(0)))):
        return [plain(item) for item in value]
    return {"text": format(value, "f") if isinstance(value, Decimal) else str(value)}


def run_program(part, scope):
    result = None
    statements = part.get("sql", [])
    for statement in [statements] if isinstance(statements, str) else statements:
        result = scope["spark"].sql(statement.replace("${tmp}", scope["tmp"]))
    if "python" in part:
        body, _, last = (part["python"], "", "None") if part.get("prelude") else part["python"].rpartition("\n")
        exec(body, scope)
        result = eval(last, scope)
    return result


def outcome_of(root, case, prelude=None):
    return outcome_in(root.newSession(), case, prelude)


def outcome_in(spark, case, prelude):
    parts = [part for part in (prelude, case) if part]
    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as tmp, contextlib.redirect_stdout(printed):
        scope = dict(spark=spark, sc=getattr(spark, "_sc", None), F=F, T=T, Row=Row, Window=Window)
        scope.update(tmp=tmp, vega=str(VEGA), datetime=datetime, Decimal=Decimal)
        try:
            for part in parts:
                for key, value in part.get("conf", {}).items():
                    spark.conf.set(key, value)
            result = [run_program(part, scope) for part in parts][-1]
            is_frame = isinstance(result, DataFrame)
            outcome = frame_outcome(result, case.get("partitions")) if is_frame else {"value": plain(result)}
        except (NameError, SyntaxError):
            raise
        except Exception as error:
            outcome = error_outcome(error)
        spark.catalog.clearCache()
    return {"printed": printed.getvalue(), **outcome} if printed.getvalue() else outcome


def error_outcome(error):
    """The class that PySpark raised, or the JVM's own where it raised only a wrapper, and the outermost condition."""
    raw = getattr(error, "java_exception", None)
    name = type(error).__name__ if raw is None else raw.getClass().getSimpleName()
    condition = error.getCondition() if isinstance(error, PySparkException) else None
    cause = getattr(error, "_origin", raw)
    while condition is None and cause is not None:
        with contextlib.suppress(Exception):  # Only Spark's own exceptions have the method.
            condition = cause.getCondition()
        cause = cause.getCause()
    return {"error": {"class": name, "condition": condition}}


def record_file(root, path, again):
    entries = [json.loads(line) for line in path.read_text("utf-8").split("\n") if line.strip()]
    prelude = None
    try:
        for number, entry in enumerate(entries, 1):
            if entry.get("prelude"):
                prelude = entry
            elif again or "expect" not in entry:
                entry["expect"] = outcome_of(root, entry, prelude)
                if "error" in entry["expect"]:
                    print(f"{path.name}:{number} fails in Spark: {entry['expect']['error']}")
    finally:
        lines = (json.dumps(entry, ensure_ascii=False, separators=(",", ":")) + "\n" for entry in entries)
        path.write_text("".join(lines), "utf-8", "backslashreplace")


def start_spark():
    builder = SparkSession.builder.master("local[4]").config("spark.ui.enabled", "false")
    builder = builder.config("spark.ui.showConsoleProgress", "false").config("spark.sql.adaptive.enabled", "false")
    spark = SparkSession.getActiveSession() or builder.config("spark.sql.warehouse.dir", tempfile.mkdtemp()).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    logging.disable(logging.CRITICAL)
    return spark


if __name__ == "__main__":
    session = start_spark()
    for target in (Path(argument) for argument in sys.argv[1:] if argument != "--all"):
        for file in sorted(target.rglob("*.jsonl")) if target.is_dir() else [target]:
            record_file(session, file, "--all" in sys.argv)
