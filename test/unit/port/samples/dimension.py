# Databricks notebook source
# MAGIC %md ## Slowly changing dimension

# COMMAND ----------
from pyspark.sql import SparkSession
from pyspark.sql.functions import *
import builtins
import re
spark = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", "2").getOrCreate()

old = spark.createDataFrame([(1, "Ann", "Oslo"), (2, "Bo", "Rome")], "`Customer ID` int, FirstName string, `City (home)` string")
new = spark.createDataFrame([(2, "Bo", "Pisa"), (3, "Cy", "Bern")], old.columns)

# COMMAND ----------
def snake(name):
    name = re.sub(r"(?<=[a-z])([A-Z])", r"_\1", name)
    return re.sub(r"\W+", "_", name).strip("_").lower()

old, new = [d.toDF(*map(snake, d.columns)) for d in (old, new)]
key, *tracked = old.columns
digest = md5(concat_ws("||", *tracked))
o, n = old.withColumn("h", digest).alias("o"), new.withColumn("h", digest).alias("n")
changes = o.join(n, col(f"o.{key}") == col(f"n.{key}"), "full_outer").select(
    coalesce(*[f"{side}.{key}" for side in "on"]).alias(key),
    when(col("o.h").isNull(), "insert").when(col("n.h").isNull(), "keep")
    # anything else has changed
    .otherwise("update").alias("action"),
)
changes.orderBy(key).show()
stack = ", ".join("'{0}', {0}".format(c) for c in tracked)
new.selectExpr(key, f"stack({len(tracked)}, {stack}) as (field, value)").show()
new.createOrReplaceTempView("new")
ids = tuple(r[0] for r in new.select(key).collect())
query = f"""
    SELECT first_name
    FROM new
    WHERE {key} IN {ids} AND city_home RLIKE '^\\\\w+$'
"""
print(query)
spark.sql(query).show()
print(builtins.max(ids), builtins.round(2.567, 1), sep="|")
while len(ids) > 1:
    ids = ids[1:]
print(ids, [t.name for t in spark.catalog.listTables()], changes.columns[::-1])
print("=" * 20 + "\n" + "done".center(20, "-"), end="\n\n")
