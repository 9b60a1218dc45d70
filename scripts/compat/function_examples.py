"""Writes the SQL examples of every function in the installed Spark, with Spark's answers, to the file given."""

import json
import re
import runpy
import sys
from pathlib import Path

recorder = runpy.run_path(str(Path(__file__).parents[2] / "test" / "compat" / "record.py"))
spark = recorder["start_spark"]()


def statements_of(name):
    described = spark.sql(f"DESCRIBE FUNCTION EXTENDED `{name}`").collect()
    examples = "\n".join(row[0] for row in described).partition("Examples:")[2]
    return re.findall(r"^\s*> (.*?);[ \t]*$", examples, re.MULTILINE | re.DOTALL)


def cases_of(name):
    """A statement that is not a query, such as SET, applies to the queries after it."""
    setup = []
    for statement in statements_of(name):
        if re.match(r"(?i)\s*(select|with)\b", statement):
            yield {"function": name, "sql": [*setup, statement]}
        else:
            setup.append(statement)


def with_answer(case):
    first, second = (recorder["outcome_of"](spark, case) for _ in range(2))
    return {**case, "expect": first, "varies": first != second}


names = [row[0] for row in spark.sql("SHOW SYSTEM FUNCTIONS").collect()]
cases = [with_answer(case) for name in names for case in cases_of(name)]
Path(sys.argv[1]).write_text(json.dumps({"functions": names, "cases": cases}))
