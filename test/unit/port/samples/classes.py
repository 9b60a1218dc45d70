import functools
import time
from abc import ABC, abstractmethod
from contextlib import contextmanager
from pyspark.sql import SparkSession, functions as F


def logged(func):
    @functools.wraps(func)
    def wrapper(*args, **kwargs):
        print(f"calling {func.__name__}")
        return func(*args, **kwargs)
    return wrapper


@contextmanager
def step(name):
    start = time.time()
    print("begin", name)
    try:
        yield name.upper()
    finally:
        print("end", name, time.time() >= start)


class QualityError(Exception):
    def __init__(self, column, count):
        super().__init__(f"{column} has {count} nulls")
        self.column = column


class Step(ABC):
    made = 0

    def __init__(self, name):
        self.name = name
        Step.made += 1

    @abstractmethod
    def apply(self, df):
        ...

    def __call__(self, df):
        return self.apply(df)

    def __repr__(self):
        return f"{self.__class__.__name__}({self.name!r})"

    def __str__(self):
        return self.name


class Scale(Step):
    def __init__(self, column, factor=2.0):
        super().__init__("scale")
        self.column, self.factor = column, factor

    @classmethod
    def from_dict(cls, settings):
        return cls(**settings)

    def apply(self, df):
        return df.withColumn(self.column, F.col(self.column) * self.factor)


class NotNull(Step):
    def __init__(self, column):
        super(NotNull, self).__init__("check")
        self.column = column

    def apply(self, df):
        nulls = df.filter(df[self.column].isNull()).count()
        if nulls:
            raise QualityError(self.column, nulls)
        return df


class Pipeline:
    def __init__(self, *steps):
        self._steps = list(steps)

    def __len__(self):
        return len(self._steps)

    def __enter__(self):
        return self

    def __exit__(self, kind, value, trace):
        print("closed")

    def run(self, df):
        for i, each in enumerate(self._steps, 1):
            print("%d. %s" % (i, each))
            df = each(df)
        return df


@logged
def load(spark, rows=2):
    return spark.createDataFrame([(1, "a"), (2, None), (3, "c")][:rows], "n int, s string")


spark = SparkSession.builder.master("local[2]").getOrCreate()
steps = [Scale.from_dict({"column": "n", "factor": 3.0}), NotNull("n")]
print(steps, Step.made)
with step("run") as label, Pipeline(*steps) as pipeline:
    print(label, len(pipeline))
    pipeline.run(load(spark, rows=3)).show()
try:
    NotNull("s").apply(load(spark))
except QualityError as e:
    print(type(e).__name__, e.column, e, isinstance(e, Exception))
