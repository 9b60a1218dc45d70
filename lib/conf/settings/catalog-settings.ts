import { boolean, defineSetting, oneOf } from '../setting'

const NAME = /(?:\w+|`(?:[^`]|``)+`)/.source
const PATH_ELEMENT = String.raw`\s*(?:DEFAULT_PATH|SYSTEM_PATH|CURRENT_SCHEMA|CURRENT_DATABASE|${NAME}(?:\.${NAME})+)\s*`
const PATH = new RegExp(String.raw`^(?:\s*|${PATH_ELEMENT}(?:,${PATH_ELEMENT})*)$`, 'i')

export const PATH_ENABLED = defineSetting({
  key: 'spark.sql.path.enabled',
  type: boolean,
  default: 'false',
  doc: 'Allow SET PATH, which says where names without a database are looked up.',
})

export const DEFAULT_PATH = defineSetting({
  key: 'spark.sql.defaultPath',
  type: {
    expected: 'a path such as system.builtin, spark_catalog.sales, CURRENT_SCHEMA',
    reason: () => 'REQUIREMENT',
    parse: (value) => (PATH.test(value) ? value.trim() : undefined),
  },
  default: '',
  doc: 'The path until SET PATH gives another, where that is allowed.',
})

export const SESSION_FUNCTION_ORDER = defineSetting({
  key: 'spark.sql.functionResolution.sessionOrder',
  type: oneOf('first', 'second', 'last'),
  default: 'second',
  doc: "The place of the session's own functions on the default path, beside the built-in and the stored ones.",
})

export const PARAMETER_SHADOWS_FUNCTION = defineSetting({
  key: 'spark.sql.legacy.allowUdfParameterToShadowParameterlessFunction',
  type: boolean,
  default: 'false',
  doc: 'In the body of a SQL function, a parameter named `current_date` or the like hides that function.',
})

export const VIEW_SCHEMA_BINDING = defineSetting({
  key: 'spark.sql.legacy.viewSchemaBindingMode',
  type: boolean,
  default: 'true',
  doc: 'Allow the WITH SCHEMA clause of a view, and act on it.',
})

export const VIEW_SCHEMA_COMPENSATION = defineSetting({
  key: 'spark.sql.legacy.viewSchemaCompensation',
  type: boolean,
  default: 'true',
  doc: 'A view without a WITH SCHEMA clause gets COMPENSATION, rather than BINDING.',
})

export const SCRIPTING = defineSetting({
  key: 'spark.sql.scripting.enabled',
  type: boolean,
  default: 'true',
  doc: 'Allow scripts: BEGIN … END.',
})

export const CONTINUE_HANDLERS = defineSetting({
  key: 'spark.sql.scripting.continueHandlerEnabled',
  type: boolean,
  default: 'false',
  doc: 'Allow DECLARE CONTINUE HANDLER in a script.',
})

export const CURSORS = defineSetting({
  key: 'spark.sql.scripting.cursorEnabled',
  type: boolean,
  default: 'false',
  doc: 'Allow DECLARE CURSOR, OPEN, FETCH and CLOSE in a script.',
})
