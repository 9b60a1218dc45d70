# A comment with */ and ${process.exit(3)} and `ticks` and a backslash \
from pyspark.sql import SparkSession, Row, functions as F
spark = SparkSession.builder.master("local[2]").getOrCreate()


def delete(new, this="*/", *arguments):
    """Ends a comment */ console.log('no') /* and goes on."""
    return f"{new}`{this}${{x}}\\{len(arguments)}"


py = "mine"; require = 1; undefined = None; Map = {"__proto__": 1, "constructor": 2, "it's": 3}
Symbol = 1; BigInt = 2; double = 2.0; module = "m"; exports = "e"; new_ = "taken"; new = "other"; größe = 3
print(delete("a"), py, require, undefined, Map, Map["__proto__"], "toString" in Map, double, new_, new, größe, module, exports)
print('%s and %d', "100%", "%c")
print("%d%%")
print('''a "b" 'c' \
d
  `e` ${f}''', r"\d\n", "\u2028 \x00 \101".encode("utf-8"), "a" 'b')
names = ["a.b", "x y", "__proto__", "length", "it's", "${z}"]
df = spark.createDataFrame([(1, 2, 3, 4, 5, 6.0)], names)
df.select([F.col(f"`{n}`") for n in names]).show()
row = df.first()
print(row["__proto__"], row.length, row["it's"], row["${z}"], row.asDict(), row["length"] > 3)
df.withColumnsRenamed({"__proto__": "constructor", "x y": "1"}).na.fill({"constructor": 0}).show()
print(Row(constructor=1, toString="x", length=2.0))
print(spark.range(1).select(F.udf(lambda i: "*/ `${i}` \\ '\"")("id").alias("</script>")).collect())
