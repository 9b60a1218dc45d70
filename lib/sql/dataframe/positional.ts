import type { Field } from '../../data/types'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { columnNamed } from '../column/expressions'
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
  const { fields } = df.plainSchema
  const isUnique = new Set(fields.map(({ name }) => name.toLowerCase())).size === fields.length
  const keys = fields.map(({ name }, i) => (isUnique ? name : `_${i}`))
  const columns = fields.map((field, i) => ({ ...field, key: keys[i], ref: columnNamed(keys[i]) }))
  return { frame: isUnique ? df : df.toDF(keys), columns }
}

/** Replaces the columns for which `change` gives an expression. The rest keep their identity and qualifier. */
export function mapColumns(df: DataFrame, change: (column: NamedColumn) => UnresolvedExpr | undefined): DataFrame {
  const { frame, columns } = addressable(df)
  const changes = columns.flatMap((column) => {
    const value = change(column)
    return value ? [{ name: column.key, value }] : []
  })
  if (changes.length === 0) return df
  const changed = frame.derive({ kind: 'WithColumns', child: frame.plan, columns: changes })
  return frame === df ? changed : changed.toDF(df.columns)
}
