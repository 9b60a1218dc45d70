// The job report in a real browser. FLINTFRAME_SCREENSHOTS names a folder in which to keep a picture of each page.
import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { launchChromium } from '../../scripts/chromium.mjs'
import { HOSTILE, reportOf } from '../unit/report/scenes.mjs'

/* global document, getComputedStyle */

/** Runs in the page: the labels that leave their picture, or lie on one another. */
function misplacedLabels() {
  return [...document.querySelectorAll('svg')].flatMap((svg) => {
    const frame = svg.getBoundingClientRect()
    const labels = [...svg.querySelectorAll('text')].map((text) => [text.textContent, text.getBoundingClientRect()])
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3
    const isCut = ({ left, right, width }) => width > 0 && (left < frame.left - 1 || right > frame.right + 1)
    return labels
      .filter(([, box], i) => isCut(box) || labels.slice(0, i).some(([, other]) => overlap(box, other)))
      .map(([text]) => text)
  })
}

/** Runs in the page: the least WCAG contrast of any text with the page and its cards, and the page's own lightness. */
function colours() {
  const luminance = (colour) => {
    const [r, g, b] = colour.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4)
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05
  }
  const grounds = ['body', '.job'].map((name) =>
    luminance(getComputedStyle(document.querySelector(name)).backgroundColor),
  )
  const inks = [...document.querySelectorAll('body *')]
    .filter((element) => element.matches('text') || !element.closest('svg'))
    .map((element) => luminance(getComputedStyle(element)[element.matches('text') ? 'fill' : 'color']))
  const ratios = [...new Set(inks)].flatMap((ink) => grounds.map((ground) => Math.max(ink / ground, ground / ink)))
  return { contrast: Math.min(...ratios), isDark: grounds[0] < 0.2 }
}

describe('the job report in Chromium', function () {
  this.timeout(180_000)
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-report-'))
  const paths = {}
  let browser, page, events
  before(async () => (browser = await launchChromium()))
  afterEach(() => page?.close())
  after(async () => {
    await browser?.close()
    rmSync(folder, { recursive: true })
  })

  async function open(scene, { colorScheme = 'light', width = 1160 } = {}) {
    const url = pathToFileURL((paths[scene] ??= reportOf(scene, folder).path)).href
    page = await browser.newPage({ viewport: { width, height: 800 }, colorScheme })
    events = []
    page.on('request', (request) => request.url() === url || events.push(request.url()))
    page.on('console', (message) => events.push(message.text()))
    await page.goto(url)
    const pictures = process.env.FLINTFRAME_SCREENSHOTS
    if (pictures)
      await page.screenshot({ path: join(pictures, `${scene}-${colorScheme}-${width}.png`), fullPage: true })
  }
  const scrollsSideways = () =>
    page.evaluate(() => document.documentElement.scrollWidth > document.documentElement.clientWidth)

  for (const scene of ['four', 'twoThousand', 'troubled']) {
    for (const colorScheme of ['light', 'dark']) {
      it(`can be read: ${scene}, ${colorScheme}`, async () => {
        await open(scene, { colorScheme })
        assert.deepEqual(events, [])
        assert.ok(await page.locator('.flow svg').first().isVisible())
        assert.deepEqual(await page.evaluate(misplacedLabels), [])
        const { contrast, isDark } = await page.evaluate(colours)
        assert.ok(contrast >= 4.5, `the contrast is ${contrast}`)
        assert.equal(isDark, colorScheme === 'dark')
        assert.equal(await scrollsSideways(), false)
      })
    }
  }

  it('leads by keyboard from advice in a folded job to its stage, and to the numbers behind the pictures', async () => {
    await open('troubled')
    const focused = () =>
      page.evaluate(() => document.activeElement.getAttribute('href') ?? document.activeElement.textContent)
    async function tabTo(wanted) {
      for (let presses = 0; (await focused()) !== wanted; presses++) {
        assert.ok(presses < 30, `${wanted} was not reached`)
        await page.keyboard.press('Tab')
        assert.equal(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle), 'solid')
      }
    }
    // Only the slowest job starts unfolded, and which that is depends on the machine.
    await page.locator('details.job').evaluateAll((jobs) => jobs.forEach((job) => (job.open = false)))
    await tabTo('#stage-7')
    await page.keyboard.press('Enter')
    await page.locator('#stage-7').waitFor()
    await tabTo('Stage 7 in numbers')
    await page.keyboard.press('Enter')
    await page.keyboard.press('Tab')
    assert.equal(await page.locator(':focus').getAttribute('aria-label'), 'Slowest tasks, stage 7')
    assert.equal(await page.locator(':focus tbody tr').count(), 3)
  })

  it('shows hostile names as text, and fits them on a phone', async () => {
    await open('hostile', { width: 400 })
    assert.equal(await page.title(), `${HOSTILE.replace('\u202e', '\ufffd')}: job report`)
    assert.equal(await page.locator('script, img').count(), 0)
    assert.deepEqual(events, [])
    assert.equal(await scrollsSideways(), false)
  })
})
