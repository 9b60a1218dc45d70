export * from './by-hand'
export * from './generated/index'
export * from './refused'
export { udf } from '../udf'
