import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']
const OFFLINE = ['--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync']

/** Starts the browser that FLINTFRAME_CHROMIUM names, or else the first on PATH. */
export function launchChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)))
  const executablePath = process.env.FLINTFRAME_CHROMIUM ?? candidates.find(existsSync)
  if (!executablePath) throw new Error('Chromium is not on PATH. Install it, or set FLINTFRAME_CHROMIUM.')
  return chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic', '--disable-lcd-text', ...OFFLINE],
  })
}
