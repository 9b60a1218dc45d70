// Columns of every type, as SQL over `id`, for the files that are exchanged with other engines.
const orNull = (sql) => `if(id % 7 = 3, null, ${sql})`

export const FLAT = {
  flag: 'id % 3 = 0',
  tiny: 'tinyint(id % 256 - 128)',
  small: 'smallint(id % 3000 * 9 - 9000)',
  whole: 'int(id % 10)',
  big: "xxhash64(id, 'a')",
  single: 'float(id / 8)',
  dbl: "element_at(array(id / 4, double('nan'), -0.0D, double('inf'), 1e-300), int(id % 5) + 1)",
  d9: 'cast(id / 4 - 99 as decimal(9, 2))',
  d18: 'cast(id * -123456789 as decimal(18, 4))',
  d20: 'cast(xxhash64(id) as decimal(20, 0))',
  d38: 'cast(cast(xxhash64(id) as decimal(19, 0)) * 1234567.0123456789 as decimal(38, 10))',
  text: `concat('é😀,"\\\\', id % 13, '.')`,
  day: "date_add(date'0001-01-01', int(id % 3000 * 1200))",
  instant: "if(id = 1, timestamp'9999-12-31 23:59:59.999', timestamp_millis(id * 98765432101 - 62135596800000))",
  wall: 'cast(timestamp_millis(id * 1234567890) as timestamp_ntz)',
  months: 'make_ym_interval(0, int(id - 20))',
  span: 'make_dt_interval(int(id - 20), 1, 2, 3.000004)',
}
export const NESTED = {
  bytes: "unhex(concat('41', hex(id % 90 + 32)))",
  list: 'slice(array(id, null, -id), 1, int(id % 4))',
  lists: "array(array(string(id)), array(), null, array(null, 'x'))",
  dict: "if(id % 2 = 0, map(), map('a', array(id), 'b', null))",
  record:
    "named_struct('x', nullif(id, 5), 'inner', if(id % 5 = 0, null, named_struct('y', array(named_struct('z', 1.5)))))",
}

export function queryOf(columns, rows = 3000, partitions = 2) {
  const items = Object.entries(columns).map(([name, sql]) => `${orNull(sql)} AS ${name}`)
  return `SELECT id, ${items.join(', ')} FROM range(0, ${rows}, 1, ${partitions})`
}
