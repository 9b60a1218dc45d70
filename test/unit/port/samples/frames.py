# Sales by shop.
import datetime
from decimal import Decimal

from pyspark.errors import AnalysisException
from pyspark.sql import Row, SparkSession, Window
from pyspark.sql import functions as F
from pyspark.sql.functions import col, udf
from pyspark.sql.types import *

spark = SparkSession.builder.master("local[4]").config("spark.sql.shuffle.partitions", 4).getOrCreate()

data = [
    ("north", "tea", 2.0, 3, datetime.date(2024, 1, 5)),  # whole, and still a double
    ("north", "jam", 4.0, 1, datetime.date(2024, 2, 1)),
    ("south", "tea", 3.0, None, datetime.date(2024, 2, 9)),
]
sales = spark.createDataFrame(data, ["shop", "item", "price", "count", "day"])
sales.printSchema()


def with_total(df, tax=0.0):
    return df.withColumn("total", df.price * df["count"] * (1 + tax))


def is_dear(price):
    return price > 2.5


@udf(returnType=StringType())
def shout(text):
    return None if text is None else text.upper() + "!"


@udf("int")
def half(n):
    return n // 2 if n else -1


limit = 2.0
result = (
    with_total(sales, tax=1.0)
    .filter((col("price") >= limit) & ~col("item").isin("oil", "salt") | (3 < sales.price))
    .select("shop", shout("item"), half("count"), 10 - sales.price, -col("total"), is_dear(sales.price), F.lit(1.0))
    .orderBy("shop", F.desc("shout(item)"))
)
result.show(truncate=False)
print(is_dear(3), result.columns[:2], sales.dtypes[2])

by_price = Window.partitionBy("shop").orderBy(F.col("price").desc())
sales.withColumn(colName="rank", col=F.rank().over(by_price)).where("rank = 1").sort("shop", ascending=False).show(n=5)
sales.groupBy("shop").agg(*[F.max(c).alias(f"max_{c}") for c in ["price", "count"]]).orderBy("shop").show()
sales.na.fill({"count": 0}).agg({"count": "sum"}).show()
sales[sales.price > 3][["item"]].transform(lambda df: df.withColumn("n", F.length(df.item))).show()

for shop, average in sales.groupBy("shop").avg("price").orderBy("shop").collect():
    print(shop, average, average * 2)
top = sales.orderBy(F.desc("price")).first()
print(top.item.upper(), top["price"], top[2] + 1, top.day.month, f"{top.price:.2f}", top.asDict()["price"], top.shop == "north")

schema = StructType([StructField("id", IntegerType(), nullable=False), StructField("cost", DecimalType(5, 2))])
costs = spark.createDataFrame([(1, Decimal("1.50"))], schema=schema)
print(costs.collect(), [(field.name, field.dataType.simpleString()) for field in costs.schema.fields])

nested = spark.createDataFrame([(1, (2, "b"), [1.0], {"k": 1}, Row(x=1.0))], ["id", "pair", "list", "map", "row"])
nested.printSchema()
nested.select(nested.pair._2, nested.map["k"], F.transform("list", lambda x: x + 1).alias("next"), nested.row.x).show()
print(spark.createDataFrame([{"b": 1.0, "a": "x"}]).collect(), spark.createDataFrame([(i, i / 1) for i in range(2)]).collect())

sales.createOrReplaceTempView("sales")
column = "price"
spark.sql(f"""
    SELECT item, sum({column}) AS total
    FROM sales GROUP BY item ORDER BY item
""").show()

try:
    sales.select("nope")
except AnalysisException as error:
    print(error.getCondition())
