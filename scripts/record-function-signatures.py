"""Records how each of PySpark's `functions` turns its arguments into a call, for generate-functions.mjs.

Each function is called with a marker for each parameter, and the expression that it built shows which arguments name
columns, which are constants, and what is filled in for those left out. The result uses the syntax of
lib/functions/parameters.ts. A function that does something else is recorded without `params`, and is written by hand.

    python scripts/record-function-signatures.py
"""

import inspect
import json
import pathlib
import re
import warnings

from pyspark.sql import Column, SparkSession
from pyspark.sql import functions as F

OUTPUT = pathlib.Path(inspect.currentframe().f_code.co_filename).resolve().with_name("function-signatures.json")


def sections():
    """Each function with its heading in PySpark's own index, which leaves out the old names."""
    heading, headings = None, {}
    for line in inspect.getsource(F).splitlines():
        if match := re.fullmatch(r"\s+# ([A-Z][\w ,]+?)(?: [fF]unctions)?", line):
            heading = match[1]
        elif match := re.match(r'\s+(?:# )?"(\w+)"[,:]', line):
            headings[match[1]] = heading
    for name, function in sorted(vars(F.builtin).items()):
        if inspect.isfunction(function) and function.__module__ == F.builtin.__name__ and name[0] != "_":
            yield headings.get(name, "Alias"), name


def marker(parameter, index):
    annotation = str(parameter.annotation)
    if "Callable" in annotation:
        return (lambda x: x) if "[pyspark.sql.column.Column], " in annotation else (lambda x, y: x)
    if "Mapping" in annotation or "Dict" in annotation:
        return {"k": f"p{index}"}
    if re.search(r"\bstr\b|ColumnOrName|Any", annotation):
        return f"p{index}"
    if "bool" in annotation:
        return not parameter.default
    if "Column" in annotation and "int" not in annotation:
        return F.col(f"p{index}")
    return 0.25 if "float" in annotation and "int" not in annotation else 256 + 128 * (index % 2 == 0)


def built(function, arguments):
    node = function(*arguments)._jc.node()
    parts = node.arguments()
    return node.functionName(), node.isDistinct(), [parts.apply(i).sql() for i in range(parts.size())]


def kind_of(value, text):
    if callable(value) and not isinstance(value, Column):
        return ": lambda"
    if isinstance(value, Column) or text == value:
        return ""
    if isinstance(value, dict) or text.rstrip("L") in (repr(value), str(value).lower()):
        return ": lit"
    raise ValueError(f"{value} became {text}")


def as_json(text):
    if re.fullmatch(r"'p\d+'", text):
        raise ValueError("a default depends on another argument")
    return json.dumps(text[1:-1] if text.startswith("'") else json.loads(text.lower()))


def signature(function):
    parameters = list(inspect.signature(function).parameters.values())
    values = [marker(parameter, i) for i, parameter in enumerate(parameters)]
    name, distinct, texts = built(function, values + values[-1:] * ("*" in str(parameters[-1:])))
    positions = [int(text.strip("'p")) for text in texts if re.fullmatch(r"'?p\d+'?", text)]
    if positions != sorted(positions):
        raise ValueError("the arguments are reordered")
    is_rest = lambda parameter: parameter.kind == parameter.VAR_POSITIONAL
    required = sum(p.default is p.empty and not is_rest(p) for p in parameters)
    if len(texts) != len(values) + any(map(is_rest, parameters)):
        raise ValueError("arguments are added")
    filled = texts if any(map(is_rest, parameters)) else built(function, values[:required])[2]
    entries = []
    for i, (parameter, value) in enumerate(zip(parameters, values)):
        kind = kind_of(value, texts[i])
        if is_rest(parameter):
            entries.append(f"...{parameter.name}{kind}")
        elif i < required:
            entries.append(f"{parameter.name}{kind}")
        else:
            entries.append(f"{parameter.name}{kind} = {as_json(filled[i])}" if i < len(filled) else f"{parameter.name}?{kind}")
    return {"calls": name.lower(), "params": ", ".join(entries), **({"distinct": True} if distinct else {})}


def main():
    warnings.simplefilter("ignore")
    SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
    lines = []
    for heading, name in sections():
        try:
            record = signature(getattr(F, name))
        except Exception:
            record = {}
        if record.get("calls") == name.lower():
            del record["calls"]
        lines.append(f"  {json.dumps(name)}: {json.dumps({'group': heading, **record})}")
    OUTPUT.write_text("{\n" + ",\n".join(lines) + "\n}\n")


main()
