"""Writes the examples in the installed PySpark's docstrings to a JSON file. It starts no Spark."""

import doctest
import inspect
import json
import sys

import pyspark
from pyspark import sql
from pyspark.sql.functions import builtin

LOOSE = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

# Each class, with the option flags that PySpark's own doctest run gives it.
CLASSES = [
    (sql.SparkSession, LOOSE),
    (sql.DataFrame, LOOSE),
    (sql.Column, LOOSE),
    (sql.GroupedData, LOOSE),
    (sql.Window, LOOSE),
    (sql.DataFrameReader, LOOSE),
    (sql.DataFrameWriter, LOOSE),
    (sql.Catalog, LOOSE | doctest.IGNORE_EXCEPTION_DETAIL),
    (sql.DataFrameNaFunctions, LOOSE),
    (sql.DataFrameStatFunctions, LOOSE),
    (pyspark.RDD, doctest.ELLIPSIS),
    (pyspark.SparkContext, doctest.ELLIPSIS),
]


def import_of(name, value):
    """The statement that brings one of a module's globals into scope."""
    if inspect.ismodule(value):
        return f"import {value.__name__} as {name}"
    home = getattr(value, "__module__", None)
    original = getattr(value, "__name__", None)
    if isinstance(home, str) and getattr(sys.modules.get(home), str(original), None) is value:
        return f"from {home} import {original} as {name}"
    return None


def globals_of(module):
    imports = {name: import_of(name, value) for name, value in vars(module).items() if not name.startswith("__")}
    return {name: statement for name, statement in imports.items() if statement}


def example_of(example, flags):
    for flag, is_on in example.options.items():
        flags = flags | flag if is_on else flags & ~flag
    return {
        "source": example.source,
        "want": example.want,
        "raises": example.exc_msg,
        "flags": [name for name, flag in doctest.OPTIONFLAGS_BY_NAME.items() if flags & flag],
    }


def docstrings_of(owner, members, module, flags):
    for name, member in sorted(members.items()):
        text = getattr(member, "__doc__", None) or ""
        if name.startswith("_") or ">>>" not in text:
            continue
        examples = [example_of(example, flags) for example in doctest.DocTestParser().get_examples(text)]
        yield {"name": f"{owner}.{name}", "module": module.__name__, "examples": examples}


def main(path):
    functions = {name: getattr(sql.functions, name) for name in sql.functions.__all__}
    docstrings = list(docstrings_of("functions", functions, builtin, LOOSE))
    for owner, flags in CLASSES:
        members = {name: inspect.getattr_static(owner, name) for name in dir(owner)}
        members = {name: getattr(member, "__func__", member) for name, member in members.items()}
        docstrings += docstrings_of(owner.__name__, members, inspect.getmodule(owner), flags)
    modules = {name: globals_of(sys.modules[name]) for name in {docstring["module"] for docstring in docstrings}}
    with open(path, "w", encoding="utf-8") as file:
        json.dump({"modules": modules, "docstrings": docstrings}, file)


if __name__ == "__main__":
    main(sys.argv[1])
