from collections import namedtuple
from dataclasses import dataclass, field, asdict
from enum import Enum
from typing import List, NamedTuple
from pyspark.sql import SparkSession, Row
import pyspark.sql.functions as f

spark = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", 2).getOrCreate()
sc = spark.sparkContext

Point = namedtuple("Point", ["x", "y"])
Sale = namedtuple("Sale", "item price")


class Visit(NamedTuple):
    page: str
    seconds: float = 1.0


@dataclass
class Config:
    """What a run needs."""
    name: str
    threshold: float = 2.0
    columns: List[str] = field(default_factory=list)

    def describe(self):
        return f"{self.name} over {self.threshold}"


@dataclass(frozen=True)
class Rule:
    column: str
    limit: int


class Level(Enum):
    LOW = "low"
    HIGH = "high"


p = Point(1, y=2)
x, y = p
print(p, p.x + p[1], x, y, p._asdict(), p._replace(x=5), p == Point(1, 2))
sales = sc.parallelize(["tea,2", "jam,4.5"]).map(lambda l: l.split(",")).map(lambda a: Sale(a[0], float(a[1])))
print(sales.collect())
print(sales.map(lambda s: s.price).sum())
df = sales.toDF()
df.printSchema()
spark.createDataFrame([Visit("home"), Visit("cart", 3.0)]).show()

config = Config("dear", columns=["item"])
config.columns.append("price")
print(config, config.describe(), asdict(config))
print(Rule("a", 1) == Rule("a", 1), [Rule(column="b", limit=2)])
df.filter(f.col("price") > config.threshold).select(*config.columns).withColumn("level", f.lit(Level.HIGH.value)).show()
print(Level.LOW, Level.LOW.name, Level("high") is Level.HIGH, [level.value for level in Level])

Person = Row("name", "age")
people = spark.createDataFrame([Person("Ann", 30), Person("Bo", None)])
print([r.asDict() for r in people.collect()])
print(people.rdd.map(lambda r: Row(**r.asDict(), extra=1.0)).collect())
