import { itRunsExamples } from '../docs/run-examples.mjs'

describe("the manual's examples that need a server", () => {
  itRunsExamples('connect', () => ({ replace: { 'sc://localhost:15002': process.env.FLINTFRAME_TEST_SERVER } }))
})
