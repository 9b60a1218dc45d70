export { AnalysisException, PySparkException } from './data/errors'
export type { FlowLink, FlowMetrics, JobMetrics, OutputMetrics, StageMetrics, TaskMetrics } from './scheduler/metrics'
