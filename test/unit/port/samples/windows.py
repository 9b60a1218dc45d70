import sys
from pyspark.sql import SparkSession
from pyspark.sql.window import Window
from pyspark.sql.functions import *
from pyspark.sql.types import *
from functools import reduce
from itertools import chain
from pyspark.sql import DataFrame

spark = SparkSession \
    .builder \
    .master('local[2]') \
    .appName('SparkByExamples') \
    .config("spark.sql.shuffle.partitions", 3) \
    .getOrCreate()

simpleData = (("James", "Sales", 3000), \
    ("Michael", "Sales", 4600),  \
    ("Maria", "Finance", 3000),  \
    ("Scott", "Finance", 3300)  \
  )
columns = ["employee_name", "department", "salary"]
df = spark.createDataFrame(data = simpleData, schema = columns)
windowSpec = Window.partitionBy("department").orderBy(col("salary").desc())
running = windowSpec.rowsBetween(Window.unboundedPreceding, Window.currentRow)
df.withColumn("row", row_number().over(windowSpec)) \
  .withColumn("lag", lag("salary", 1, 0).over(windowSpec)) \
  .withColumn("sum", sum("salary").over(running)) \
  .withColumn("old", max("salary").over(windowSpec.rowsBetween(-sys.maxsize, 0))) \
  .withColumn("pct", round(col("salary") / sum("salary").over(Window.partitionBy("department")) * 100, 1)) \
  .orderBy(["department", "row"], ascending=[True, False]).show(10, False)

mapping = {"Sales": "S", "Finance": "F"}
lookup = create_map([lit(x) for x in chain(*mapping.items())])
df.withColumn("code", lookup[df.department]).replace(mapping, subset=["department"]).show()
df.select([count(when(isnull(c) | (col(c) == ""), c)).alias(c) for c in df.columns[:2]]).show()
print(reduce(DataFrame.unionByName, [df, df, df]).count())
renamed = reduce(lambda d, i: d.withColumnRenamed(df.columns[i], f"c{i}"), range(len(df.columns)), df)
print(renamed.columns, dict(df.dtypes)["salary"], (df.count(), len(df.columns)))
print([f.name for f in df.schema.fields if isinstance(f.dataType, (LongType, IntegerType))])
print(df.schema["salary"].dataType == LongType(), df.schema["salary"].dataType, type(df))
exprs = {x: "max" for x in df.columns[2:]}
df.groupBy("department").agg(exprs).sort("department").show()
df.groupBy().pivot("department", ["Sales", "Finance"]).avg("salary").show()
average = df.agg(avg("salary")).collect()[0][0]
low, high = df.select(min("salary"), max("salary")).first()
print("Average: " + str(average), high - low, f"{average:,.2f}", average // 7)
names = df.select("employee_name").rdd.flatMap(lambda x: x).collect()
df[df.employee_name.isin(names[1:3]) & ~(df.salary > average)].show()
cond = None
for c in ["employee_name", "department"]:
    test = col(c).startswith("S")
    cond = test if cond is None else cond | test
df.filter(cond).toDF(*(c.upper() for c in df.columns)).show(n=2, vertical=True)
df.withColumnsRenamed({c: c[:3] for c in df.columns}).withColumns({"one": lit(1.0)}).printSchema()
for name, dept, salary in df.take(2):
    print("{:<10}|{:^9}|{:>8,}".format(name, dept, salary))
