import { refusedFunction } from '../out-of-scope'

/** @internal */
export const pandas_udf = refusedFunction('F.pandas_udf', 'pandas')

/** @internal */
export const arrow_udf = refusedFunction('F.arrow_udf', 'python')

/** @internal */
export const udtf = refusedFunction('F.udtf', 'python')

/** @internal */
export const arrow_udtf = refusedFunction('F.arrow_udtf', 'python')
