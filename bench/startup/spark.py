from pyspark.sql import SparkSession, functions as F

spark = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false").getOrCreate()
rows = [(f"k{i % 4}", i) for i in range(20)]
for key, total in spark.createDataFrame(rows, ["key", "value"]).groupBy("key").agg(F.sum("value")).collect():
    print(key, total)
