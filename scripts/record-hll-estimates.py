"""Asks PySpark's DataSketches library for the curves that HLL estimates are read from, and writes them as a module."""

from pathlib import Path

from pyspark.sql import SparkSession

TARGET = Path(__file__).parents[1] / "lib" / "functions" / "sketch" / "algorithms" / "hll-curves.ts"
jvm = (SparkSession.getActiveSession() or SparkSession.builder.master("local[1]").getOrCreate())._jvm
as_text = jvm.java.util.Arrays.toString


def constant(owner, name):
    field = jvm.java.lang.Class.forName(f"org.apache.datasketches.hll.{owner}").getDeclaredField(name)
    field.setAccessible(True)
    return field.get(None)


curves = "".join(f"  {as_text(curve)},\n" for curve in constant("CompositeInterpolationXTable", "xArrs"))
TARGET.write_text(f"""// Written by scripts/record-hll-estimates.py. The figures were measured by the Apache DataSketches project.

/** How many distinct items, on average, give each count of coupons. */
// prettier-ignore
export const COUPON_COUNTS: readonly number[] = {as_text(constant("CouponMapping", "xArr"))}
// prettier-ignore
export const ITEMS_BY_COUPONS: readonly number[] = {as_text(constant("CouponMapping", "yArr"))}

/** For each lgK from 4 up: the mean raw estimate at 0, 1, 2, … times its stride of items. */
// prettier-ignore
export const STRIDES: readonly number[] = {as_text(constant("CompositeInterpolationXTable", "yStrides"))}
// prettier-ignore
export const RAW_ESTIMATES: readonly (readonly number[])[] = [
{curves}]
""")
