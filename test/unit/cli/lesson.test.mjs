import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { listLessons } from '../../../dist/cli/lessons/lesson-file.js'
import { pageOf, pageUrl } from '../../../scripts/generate-lessons.mjs'
import { useCommand } from './support.mjs'

describe('flintframe lesson', () => {
  const { run } = useCommand()

  for (const lesson of listLessons()) {
    it(`has a page with the text, code and output of lesson ${lesson.number}`, () => {
      assert.equal(pageOf(lesson), readFileSync(pageUrl(lesson), 'utf8'), 'If that is meant, run npm run generate.')
    })
  }

  it("prints each step's text, code and output in turn", async () => {
    const { stdout, stderr, status } = await run(['lesson', '2'])
    assert.deepEqual([stderr, status], ['', 0])
    assert.match(stdout, /^Why 200[^]*\nSixty sales[^]*\| const sales = [^]*\n {2}sc.textFile: 2\n\nFolklore: a small/)
  })

  it('refuses a lesson that there is not', async () => {
    const { stderr, status } = await run(['lesson', '../flights'])
    assert.match(stderr, /They run from 1 to 5/)
    assert.equal(status, 2)
  })
})
