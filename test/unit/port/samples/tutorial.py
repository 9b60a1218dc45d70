# -*- coding: utf-8 -*-
from __future__ import print_function
import warnings
import pyspark
import pyspark.sql.functions as fn
from pyspark.sql import SparkSession, Window as W
from pyspark.sql.types import *

warnings.filterwarnings("ignore")
conf = pyspark.SparkConf().setAll([("spark.sql.shuffle.partitions", "2"), ("spark.executor.memory", "1g")])
spark = SparkSession.builder.master("local[2]").config(conf=conf).appName("tutorial").getOrCreate()
print("PySpark", pyspark.__version__[:1], spark.conf.get("spark.sql.shuffle.partitions"))

data = [(("James", "", "Smith"), ["Java", "Go"], {"hair": "black"}, "M", 3000.0),
        (("Anna", "Rose", None), [], {"hair": "red", "eye": None}, None, 4000.5)]
schema = StructType([
    StructField("name", StructType([StructField(n, StringType(), True) for n in ("first", "middle", "last")])),
    StructField("langs", ArrayType(StringType()), True),
    StructField("props", MapType(StringType(), StringType())),
    StructField("gender", StringType(), True, metadata={"note": "x"}),
    StructField("salary", FloatType()),
])
df = spark.createDataFrame(data=data, schema=schema)
df.select("name.*", fn.size(df.langs), df.props["hair"], df.props.hair.alias("h"), fn.col("name.first")[0:2].alias("s")).show()
df.withColumn("g", fn.when(df.gender == "M", "Male").when(df.gender == None, "?").otherwise(df.gender)).select("g", -df.salary, 1 / df.salary ** 2 > 0, df.salary % 7).show()
defaults = {"gender": "U", "salary": 0}
df.fillna(defaults).dropna(how="any", subset=("gender",)).dropDuplicates(["gender"]).sort(fn.desc("salary")).select("gender").show()
df.select(fn.posexplode(df.langs).alias("i", "lang")).where("i > 0").show()
df.describe(["salary"]).show()
df.selectExpr("cast(salary as int) s").withColumn("r", fn.rank().over(W.partitionBy().orderBy("s"))).show()
aggs = [f("salary").alias(f"{f.__name__}_salary") for f in (fn.min, fn.max)]
df.agg(*aggs).show()
for name in ["sum", "avg"]:
    print(name, df.select(getattr(fn, name)("salary")).first()[0])
casts = {"salary": IntegerType(), "gender": "string"}
for column, kind in casts.items():
    df = df.withColumn(column, df[column].cast(kind))
print(df.dtypes[-1], "salary" in df.columns, df.rdd.isEmpty(), len(df.head(1)) == 0, df.columns.index("gender"))
first = df.collect()[0]
print(first.name.first, first["props"]["hair"], first.langs[-1], first.asDict(True), first.name, len(first))
print("|".join(str(v) for v in first[3:]), list(first.props.items()), first.salary / 2, "{name.last} {0}".format(1, name=first.name))
q1, q3 = df.approxQuantile("salary", [0.25, 0.75], 0.0)
print(q1, q3 - q1, df.filter((fn.col("salary") >= q1 - 1.5 * (q3 - q1))).count())
train, test = spark.range(10).randomSplit([0.8, 0.2], seed=42)
print(train.count(), test.count(), spark.range(0, 10, step=2).sample(fraction=1.0, seed=1).count())
spark.createDataFrame([1.0, 2.0], DoubleType()).toDF("v").show()
spark.createDataFrame(zip(["a", "b"], [1.0, 2.0]), ["k", "v"]).printSchema()
spark.createDataFrame([[1, [1.0], ("x", 2)]], ["a", "b", "c"]).printSchema()
spark.createDataFrame([{"b": 1, "a": {"k": 1.0}}]).printSchema()
empty = spark.createDataFrame([], df.schema)
print(empty.first(), empty.schema.names, df.schema[0].name, df.schema.simpleString()[:20], str(df.schema["salary"].dataType))
assert df.count() == 2, "two rows"
