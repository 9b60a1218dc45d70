/** What a function may know of the task that it runs in. The same object serves every task of a stage on a thread. */
export interface EvaluationState {
  partition: number
  inputFile?: { readonly name: string; readonly start: number; readonly length: number }
}
