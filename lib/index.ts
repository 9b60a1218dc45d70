export { AnalysisException, PySparkException } from './data/errors'
