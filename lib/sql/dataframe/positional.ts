import type { Field } from '../../data/types/data-types'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { WithColumns } from '../../plan/unresolved-plan'
import { columnNamed } from '../column/column-expressions'
import type { DataFrame } from './dataframe'

export interface NamedColumn extends Field {
  /** Refers to the column in `AddressableFrame.frame`, where it has the name `key`. */
  readonly ref: UnresolvedExpr
  readonly key: string
}

export interface AddressableFrame {
  readonly frame: DataFrame
  readonly columns: readonly NamedColumn[]
}

/** The frame itself if a name is enough to tell its columns apart, as after a join it may not be; else a renamed one. */
export function addressable(df: DataFrame): AddressableFrame {
  const isUnique = repeatedNames(df).size === 0
  const columns = df.plainSchema.fields.map((field, i) => namedColumn(field, isUnique ? field.name : `_${i}`))
  return { frame: isUnique ? df : df.toDF(columns.map(({ key }) => key)), columns }
}

/** Replaces the columns for which `change` gives an expression. The rest keep their identity and qualifier. */
export function mapColumns(df: DataFrame, change: (column: NamedColumn) => UnresolvedExpr | undefined): DataFrame {
  const changesOf = (columns: readonly NamedColumn[]): WithColumns['columns'] =>
    columns.flatMap((column) => {
      const value = change(column)
      return value ? [{ name: column.key, value }] : []
    })
  const direct = changesOf(df.plainSchema.fields.map((field) => namedColumn(field, field.name)))
  if (direct.length === 0) return df
  const repeated = repeatedNames(df)
  if (!direct.some(({ name }) => repeated.has(name.toLowerCase()))) {
    return df.derive({ kind: 'WithColumns', child: df.plan, columns: direct })
  }
  const { frame, columns } = addressable(df)
  return df.derive({ kind: 'WithColumns', child: frame.plan, columns: changesOf(columns) }).toDF(df.columns)
}

function namedColumn(field: Field, key: string): NamedColumn {
  return { ...field, key, ref: columnNamed(key) }
}

function repeatedNames(df: DataFrame): Set<string> {
  const seen = new Set<string>()
  return new Set(df.columns.map((name) => name.toLowerCase()).filter((name) => seen.has(name) || !seen.add(name)))
}
