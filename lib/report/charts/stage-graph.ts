import { lazy } from '../../host/index'
import type { JobMetrics, OutputMetrics, StageMetrics } from '../../scheduler/metrics'
import { counted } from '../../scheduler/partitions/wording'
import { type Markup, markup, scrolling } from '../markup'
import { colourOf, placementText, stageAnchor, stageDuration, sumOf } from '../stage-facts'
import { bytesText, clipped, durationText } from '../units'

// The package has a CommonJS build, but types for its ES module only.
const dagre = lazy<typeof import('@dagrejs/dagre', { with: { 'resolution-mode': 'import' } })>(() =>
  require('@dagrejs/dagre'),
)
const { graphlib, layout } = dagre()

interface Point {
  readonly x: number
  readonly y: number
}

const [BOX_WIDTH, BOX_HEIGHT] = [200, 76]
const [LABEL_WIDTH, LABEL_HEIGHT] = [88, 30]
const LINE_LENGTH = 30
/** Nearly every stage has these, so a box leaves them out. */
const ROUTINE_STEPS: ReadonlySet<string> = new Set(['ShuffleRead', 'Project', 'Exchange'])
/** A graph that is wider than the page may shrink this far, and then scrolls. */
const MIN_SCALE = 0.75
/** The layout takes time and stack that grow with the graph; an iterative job may have thousands of stages. */
const MAX_STAGES = 120

/** The stages as links, with an arrow for each shuffle, broadcast or cache. `known` has the stages of all jobs. */
export function stageGraph(job: JobMetrics, known: ReadonlyMap<number, StageMetrics>): Markup {
  const stages = job.stages.slice(-MAX_STAGES)
  const graph = new graphlib.Graph()
  graph.setGraph({ rankdir: 'LR', ranksep: 36, nodesep: 14, marginx: 4, marginy: 4 })
  const ids = [...new Set(stages.flatMap(({ id, parents }) => [...parents, id]))].sort((a, b) => a - b)
  // The layout stacks nodes from the bottom up.
  for (const id of ids.toReversed()) graph.setNode(nodeOf(id), { width: BOX_WIDTH, height: BOX_HEIGHT })
  const edges = stages.flatMap(({ id, parents }) => parents.map((parent) => [parent, id] as const))
  for (const [from, to] of edges.toReversed())
    graph.setEdge(nodeOf(from), nodeOf(to), { width: LABEL_WIDTH, height: LABEL_HEIGHT, labelpos: 'c' })
  layout(graph)

  const { width = 0, height = 0 } = graph.graph()
  const placeOf = (id: number): Point => graph.node(nodeOf(id))
  const arrows = edges.map(([from, to]) =>
    arrow(placeOf(from), graph.edge(nodeOf(from), nodeOf(to)), placeOf(to), known.get(from)?.output),
  )
  const boxes = ids.map((id) => box(job, id, known.get(id), placeOf(id)))
  const picture = markup`<svg viewBox="0 0 ${width} ${height}" style="max-width:${width}px;min-width:${width * MIN_SCALE}px">${arrows}${boxes}</svg>`
  const shown =
    stages.length < job.stages.length
      ? `the last ${stages.length} of ${job.stages.length}`
      : 'and what passes between them'
  return markup`<figure class="graph"><figcaption><b>Stages</b> ${shown}</figcaption>${scrolling(`Stages of job ${job.id}`, picture)}</figure>`
}

/** Not a bare number: the layout keeps nodes in an object, which would reorder those. */
function nodeOf(id: number): string {
  return `stage ${id}`
}

function box(job: JobMetrics, id: number, stage: StageMetrics | undefined, { x, y }: Point): Markup {
  const isOwn = stage !== undefined && job.stages.includes(stage)
  const lines = stage
    ? [mainSteps(stage), stage.output ? placementText(stage.output) : `result of ${job.name}`]
    : ['Its metrics are gone']
  const last = isOwn
    ? `${counted(stage.numTasks, 'task')}, ${durationText(stageDuration(stage))}`
    : 'kept from an earlier job'
  const drawing = markup`<g class="${isOwn ? colourOf(job, stage) : 'earlier'}" transform="translate(${x - BOX_WIDTH / 2} ${y - BOX_HEIGHT / 2})">
    <title>Stage ${id}: ${lines.join('; ')}</title>
    <rect class="box" width="${BOX_WIDTH}" height="${BOX_HEIGHT}" rx="6"/>
    <text class="strong" x="9" y="18">Stage ${id}${stage?.status === 'failed' && ' (failed)'}</text>
    ${[...lines, last].map((line, i) => markup`<text x="9" y="${35 + 15 * i}">${clipped(line, LINE_LENGTH)}</text>`)}
  </g>`
  return stage ? markup`<a href="#${stageAnchor(stage)}">${drawing}</a>` : drawing
}

function mainSteps({ name }: StageMetrics): string {
  return (
    name
      .split(', ')
      .filter((step) => !ROUTINE_STEPS.has(step))
      .join(', ') || name
  )
}

/** It leaves and enters boxes by their sides, and passes level beneath its label. */
function arrow(from: Point, edge: Partial<Point> & { points?: Point[] }, to: Point, output?: OutputMetrics): Markup {
  const { x = 0, y = 0, points = [] } = edge
  const [start, end] = [
    { x: from.x + BOX_WIDTH / 2, y: from.y },
    { x: to.x - BOX_WIDTH / 2 - 6, y: to.y },
  ]
  const bends = points.slice(1, -1)
  const level = [
    { x: x - LABEL_WIDTH / 2, y },
    { x: x + LABEL_WIDTH / 2, y },
  ]
  const route = [
    start,
    ...bends.filter((bend) => bend.x < x - 1),
    ...level,
    ...bends.filter((bend) => bend.x > x + 1),
    end,
  ]
  const curves = route.slice(1).map((point, i) => {
    const middle = (route[i].x + point.x) / 2
    return markup`C${middle} ${route[i].y} ${middle} ${point.y} ${point.x} ${point.y}`
  })
  const lines = output ? [counted(output.rows.length, 'partition'), bytesText(sumOf(output.bytes, Number))] : []
  return markup`<path class="edge" d="M${start.x} ${start.y}${curves}"/><path class="head" d="M${end.x} ${end.y - 4}l6 4l-6 4z"/>
    ${lines.map((line, i) => markup`<text class="halo" x="${x}" y="${y - 5 + 19 * i}" text-anchor="middle">${line}</text>`)}`
}
