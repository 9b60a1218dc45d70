import { markup } from './markup'

/** `--hue` is the colour of the stage that an element belongs to. Orange is kept for skew, and red for failure. */
export const STYLE = markup`
  :root {
    color-scheme: light dark;
    --page: #f5f6f8; --card: #fff; --ink: #1b2129; --soft: #566170; --line: #d9dee5; --link: #1558c0;
    --hot: #d95f02; --bad: #c0262d;
    --c0: #2f6fdb; --c1: #12897e; --c2: #8657d0; --c3: #5c8a1e; --c4: #c2479a; --c5: #5f7490;
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --page: #111419; --card: #1a1f27; --ink: #e6eaf0; --soft: #a0abba; --line: #343c49; --link: #86b4ff;
      --hot: #ff9a47; --bad: #ff7b80;
      --c0: #629bfa; --c1: #36bfb0; --c2: #ae8bf0; --c3: #93c24f; --c4: #e97fc6; --c5: #92a6c2;
    }
  }
  .c0 { --hue: var(--c0) } .c1 { --hue: var(--c1) } .c2 { --hue: var(--c2) }
  .c3 { --hue: var(--c3) } .c4 { --hue: var(--c4) } .c5 { --hue: var(--c5) } .earlier { --hue: var(--soft) }

  * { box-sizing: border-box }
  body {
    max-width: 1160px; margin: 0 auto; padding: 18px 20px 48px; overflow-wrap: anywhere;
    font: 14px/1.45 system-ui, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif; background: var(--page); color: var(--ink);
  }
  h1 { font-size: 22px; margin: 0 0 10px }
  h2 { font-size: 16px; margin: 16px 0 6px }
  h3 { font-size: 15px; margin: 0 0 6px }
  h4 { font-size: 13px; margin: 10px 0 2px }
  :is(h1, h2, h3) span { font-size: 14px; font-weight: 400; color: var(--soft); margin-left: 6px }
  h4 span { font-weight: 400; color: var(--soft); margin-left: 4px }
  a { color: var(--link) }
  :focus-visible { outline: 2px solid var(--link); outline-offset: 2px }
  p { margin: 6px 0 }
  summary { cursor: pointer; color: var(--soft); margin-top: 6px }
  summary h2 { display: inline; color: var(--ink) }
  [id] { scroll-margin-top: 56px }
  .aside, .advice span, dt, th, figcaption { color: var(--soft) }
  .aside { font-size: 13px }
  .badge { font-size: 12px; font-style: normal; color: var(--bad); border: 1px solid; border-radius: 9px; padding: 0 7px }
  .scroll { overflow: auto }

  dl { display: flex; flex-wrap: wrap; margin: 0 }
  dt { font-size: 12px }
  dd { margin: 0; font-weight: 600 }
  .totals { gap: 8px }
  .totals div, .advice li, .job, nav .scroll { background: var(--card); border: 1px solid var(--line); border-radius: 8px }
  .totals div { flex: 1 0 100px; padding: 6px 12px }
  .totals dd { font-size: 18px }
  .facts { gap: 4px 26px }
  .advice { list-style: none; margin: 0; padding: 0 }
  .advice li { margin: 6px 0; padding: 7px 12px; border-left: 4px solid var(--hot) }
  .advice span { display: block }
  .job { margin-top: 12px; padding: 4px 16px 10px }
  .stage { margin-top: 14px; padding-top: 12px; border-top: 1px solid var(--line) }
  .stage h3::before { content: ''; display: inline-block; width: 11px; height: 11px; margin-right: 7px; border-radius: 3px; background: var(--hue) }
  .notes, .errors { margin: 8px 0; padding: 4px 12px; border-left: 4px solid var(--link); list-style: none }
  .notes ul { margin: 0; padding-left: 18px }
  .errors { border-color: var(--bad) }
  samp { white-space: pre-wrap; font-size: 12px }

  table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
  th, td { padding: 3px 12px; text-align: right; white-space: nowrap }
  th { font-weight: 400; position: sticky; top: 0; background: var(--card) }
  td { border-top: 1px solid var(--line) }
  .jobs :is(th, td):nth-child(-n + 2) { text-align: left }
  .scroll:has(table) { max-height: 340px }

  .charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 0 32px }
  .charts > * { min-width: 0 }
  figure { margin: 8px 0 0 }
  figcaption { font-size: 12.5px; margin-bottom: 3px }
  figcaption b { color: var(--ink); margin-right: 3px }
  svg { display: block; width: 100% }
  .timeline svg { min-width: 860px }
  text { font-size: 11px; fill: var(--soft) }
  .strong { fill: var(--ink); font-weight: 600 }
  .halo { stroke: var(--card); stroke-width: 3px; paint-order: stroke }
  .grid { stroke: var(--line) }
  .bar { fill: var(--hue) }
  .hot { fill: var(--hot) }
  .failed { fill: var(--bad); fill-opacity: 0.3; stroke: var(--bad) }
  .span { fill: var(--hue); fill-opacity: 0.22 }
  .box { fill: var(--hue); fill-opacity: 0.09; stroke: var(--hue); stroke-width: 1.5px }
  .earlier .box { stroke-dasharray: 4 3 }
  a:is(:hover, :focus-visible) .box { stroke-width: 3px }
  .edge { fill: none; stroke: var(--soft) }
  .head { fill: var(--soft) }
  .source path { fill-opacity: 0.32 }
  .flow svg:has(.source:hover) path { fill-opacity: 0.08 }
  .flow svg .source:hover path.bar, .flow svg .source:hover path.hot { fill-opacity: 0.75 }
`
