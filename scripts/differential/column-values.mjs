// The awkward values that generated columns are drawn from, as SQL, by type.
const words = (text) => text.trim().split(/\s+/)
const cast = (type, text) => words(text).map((value) => `CAST('${value.replaceAll('_', ' ')}' AS ${type})`)
const INSTANTS = `1970-01-01 1969-12-31_23:59:59.999999 2024-02-29_12:34:56.789 2023-12-31_23:59:59 2021-03-14_02:30:00
  0001-01-01 9999-12-31_23:59:59.999999 1582-10-10_01:02:03 2000-01-31_00:00:00.000001`

// prettier-ignore
const TEXTS = [
  '', ' ', 'a', 'abc', 'Hello World', '  padded\t', 'héllo wörld', 'İß', '日本語', 'a😀b😀', 'a,b,,c', 'aaa', '0', '12',
  '-1.5', '1e3', ' 7 ', 'ff', 'true', '2024-02-29', '2020-01-31 10:11:12', '%a_', 'a.b', 'x\ny', '{"a":1}',
]

export const VALUES = {
  string: TEXTS.map((text) => `'${text}'`),
  int: words('0 1 -1 2 3 -3 7 12 31 64 100 255 2024 2147483647 -2147483648'),
  double: cast(
    'DOUBLE',
    '0 -0.0 1 -1 0.5 -2.5 3.75 0.1 123456.789 1e-7 1e19 1.7976931348623157e308 4.9e-324 NaN inf -inf',
  ),
  bigint: words('0L 1L -1L 2L 10L -7L 1700000000L 9007199254740993L 9223372036854775807L -9223372036854775808L'),
  'decimal(10,2)': cast('DECIMAL(10,2)', '0 1 -1 0.05 2.5 -2.5 3.45 12.34 99999999.99 -99999999.99'),
  'decimal(38,10)': cast('DECIMAL(38,10)', `0 1 -0.0000000001 1.5 -12345678901234567890.123456789 ${'9'.repeat(28)}`),
  float: cast('FLOAT', '0 -0.0 1 0.1 -2.5 16777217 3.4028235e38 1.4e-45 NaN -inf'),
  tinyint: words('0Y 1Y -1Y 5Y 127Y -128Y'),
  smallint: words('0S 1S -1S 300S 32767S -32768S'),
  boolean: ['true', 'false'],
  binary: ['', '00', '61', '616263', 'E697A5', 'FF80', '0102030405060708090A0B0C0D0E0F10'].map((hex) => `X'${hex}'`),
  date: cast(
    'DATE',
    '1970-01-01 1969-12-31 2024-02-29 2023-01-31 2021-01-03 2018-12-31 0001-01-01 9999-12-31 1582-10-10',
  ),
  timestamp: cast('TIMESTAMP', INSTANTS),
  timestamp_ntz: cast('TIMESTAMP_NTZ', INSTANTS),
  'time(6)': cast('TIME', '00:00:00 12:34:56.789 23:59:59.999999 01:00:00'),
  'interval year to month': words('0-0 0-1 -1-2 100-11').map((text) => `INTERVAL '${text}' YEAR TO MONTH`),
  'interval day to second': ['0 0:0:0', '0 0:0:0.000001', '-1 2:3:4.5', '400 23:59:59'].map(
    (text) => `INTERVAL '${text}' DAY TO SECOND`,
  ),
  'array<int>': words('array() array(1) array(3,1,2) array(1,NULL,1) array(NULL) array(2147483647,-1,0,2)'),
  'array<string>': words(`array() array('') array('b','a','é') array('a',NULL,'a') array('😀','～','abc')`),
  'array<double>': words(`array() array(0D,-0D) array(double('NaN'),1D,double('NaN')) array(0.5D,NULL,-1D)`),
  'array<float>': words('array() array(0F,0F) array(1F,2F) array(0.1F,-3F) array(1F,NULL)'),
  'array<array<int>>': words('array() array(array()) array(array(1,2),array(1)) array(array(NULL),NULL)'),
  'array<struct<a:int,b:string>>': words(`array() array((1,'a'),(2,NULL)) array((2,'é'),NULL)`).map(
    (array) => `CAST(${array} AS ARRAY<STRUCT<a:INT,b:STRING>>)`,
  ),
  'map<string,int>': words(`map() map('a',1) map('é',NULL,'',0) map('abc',2,'0',3)`),
  'struct<a:int,b:string>': words(`1,'a' 1,NULL NULL,'é' -5,''`).map(
    (pair) => `named_struct('a',${pair.replace(',', ",'b',")})`,
  ),
  variant: words('null 1 "é" 1.50 [1,null] {"a":{"b":[true]}} {}').map((json) => `parse_json('${json}')`),
}

/** For constants and sizes, where a boundary value would only ask both engines for gigabytes. */
export const MODEST_VALUES = {
  int: words('0 1 -1 2 3 5 -2 10'),
  bigint: words('0L 1L -1L 2L 3L 10L'),
  tinyint: words('0Y 1Y -1Y 5Y'),
  smallint: words('0S 1S -1S 5S'),
  double: words('0.5D 0.25D 0.1D'),
}

export const LAMBDAS = ['x -> x IS NULL', 'x -> x', '(x, y) -> x', '(x, y) -> y IS NOT NULL', '(x, y, z) -> y']
