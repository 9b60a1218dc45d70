import json
from pyspark.sql import SparkSession
from pyspark.sql.functions import col, explode_outer, from_json, when, lit, coalesce, expr, size, transform, broadcast
from pyspark.sql.types import StructType, ArrayType
from pyspark import StorageLevel

spark = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", 2).getOrCreate()
docs = [{"id": 1, "user": {"name": "a", "geo": {"lat": 1.0}}, "items": [{"sku": "x", "qty": 2}]}, {"id": 2, "user": {"name": "b"}, "items": []}]
df = spark.read.json(spark.sparkContext.parallelize([json.dumps(d) for d in docs]))


def flatten(df):
    complex_fields = dict([(field.name, field.dataType) for field in df.schema.fields
                           if type(field.dataType) == ArrayType or type(field.dataType) == StructType])
    while len(complex_fields) != 0:
        name = list(complex_fields.keys())[0]
        if type(complex_fields[name]) == StructType:
            expanded = [col(name + '.' + k).alias(name + '_' + k) for k in [n.name for n in complex_fields[name]]]
            df = df.select("*", *expanded).drop(name)
        elif isinstance(complex_fields[name], ArrayType):
            df = df.withColumn(name, explode_outer(name))
        complex_fields = {f.name: f.dataType for f in df.schema.fields if isinstance(f.dataType, (ArrayType, StructType))}
    return df


def paths(schema, prefix=None):
    fields = []
    for field in schema.fields:
        name = prefix + '.' + field.name if prefix else field.name
        dtype = field.dataType
        if isinstance(dtype, ArrayType):
            dtype = dtype.elementType
        if isinstance(dtype, StructType):
            fields += paths(dtype, prefix=name)
        else:
            fields.append(name)
    return fields


flat = flatten(df).persist(StorageLevel.MEMORY_AND_DISK)
flat.show()
print(paths(df.schema), StructType.fromJson(json.loads(df.schema.json())) == df.schema)
df.select(df.user["name"], df["user"]["geo"].lat, transform("items", lambda i: i.qty * 2).alias("q")).show()
frames = {"flat": flat, "prices": spark.createDataFrame([{"sku": "x", "price": 2.0}])}
for key, frame in frames.items():
    print(f"{key}: {frame.count()} rows x {len(frame.columns)}", frame.dtypes[0])
a, b = frames["flat"].alias("a"), frames["prices"].alias("b")
joined = a.join(broadcast(b), on=[a.items_sku == b.sku], how="left").select("a.id", (col("items_qty") * b["price"]).alias("cost"))
rules = [(1, "low"), (3.0, "high")]
label = lit("none")
for limit, text in rules:
    label = when(col("cost") > limit, text).otherwise(label)
joined.withColumn("label", label).withColumn("sum", sum(coalesce(col(c), lit(0)) for c in ["id", "cost"])).orderBy("id").show()
report = {c: joined.filter(col(c).isNull()).count() / joined.count() for c in joined.columns}
print(json.dumps(report, indent=2), {r.id: r.cost for r in joined.collect()}, [tuple(r) for r in joined.collect()])
print(set(flat.columns) - set(df.columns) == set(), joined.toJSON().map(json.loads).collect(), joined.head(1), df)
