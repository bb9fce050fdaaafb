import { type Markup, html } from '../../../core/index.js';
import { formatDuration } from '../../../report/index.js';
import { formatTime } from '../summary.js';
import type { RunRecord } from '../types.js';
import { card } from './card.js';

const RUNS_DRAWN = 200;
/** The side of the square SVG, which is stretched to fit the page. The labels are outside it and keep their shape. */
const SIDE = 1000;

export function latencyCard(history: readonly RunRecord[]): Markup {
  const runs = history.slice(-RUNS_DRAWN);
  const latest = runs.findLast(({ latency }) => latency)?.latency;
  if (!latest) return card('Latency', html`<p class="soft">No reply has been timed yet.</p>`);

  const times = runs.map(({ startedAt }) => startedAt);
  const [from, to] = [Math.min(...times), Math.max(...times)];
  const top = roundUp(Math.max(2, ...runs.map(({ latency }) => latency?.p95Ms ?? 0)));
  const xOf = (time: number): number => (to > from ? Math.round(((time - from) / (to - from)) * SIDE) : SIDE / 2);

  /** A run without replies is a gap in the line. A point with no neighbour, and the last one, get a dot. */
  function series(name: string, figure: 'medianMs' | 'p95Ms'): Markup {
    const points = runs.map(
      ({ startedAt, latency }) => latency && `${xOf(startedAt)} ${Math.round(SIDE * (1 - latency[figure] / top))}`,
    );
    const line = points.map((point, at) => point && `${points[at - 1] ? 'L' : 'M'}${point}`);
    const hasDot = (at: number): boolean => at === points.length - 1 || !(points[at - 1] || points[at + 1]);
    const dots = points.map((point, at) => point && hasDot(at) && `M${point}h0`);
    return html`<path class="${name}" d="${line}" /><path class="${name} dot" d="${dots}" />`;
  }

  const bands = runs.map(({ passed, startedAt }, at) => {
    const halfwayTo = (time = startedAt): number => xOf((startedAt + time) / 2);
    const [left, right] = [halfwayTo(times[at - 1]), halfwayTo(times[at + 1])];
    return !passed && html`<rect x="${left}" width="${Math.max(2, right - left)}" height="${SIDE}" />`;
  });
  const [median, p95] = [latest.medianMs, latest.p95Ms].map(formatDuration);
  const legend = Object.entries({ median: `Median ${median}`, p95: `95th percentile ${p95}`, failed: 'Failed' });
  const aside = html`${legend.map(([name, text]) => html`<span class="key ${name}">${text}</span>`)}`;
  const chart = html`<div class="chart soft">
    <div class="scale">${[top, top / 2, 0].map((ms) => html`<span>${formatDuration(ms)}</span>`)}</div>
    <svg viewBox="0 0 ${SIDE} ${SIDE}" preserveAspectRatio="none" role="img" aria-label="Latency over time">
      ${bands}
      <path d="${[0, SIDE / 2, SIDE].map((y) => `M0 ${y}H${SIDE}`)}" />
      ${series('p95', 'p95Ms')} ${series('median', 'medianMs')}
    </svg>
    <p class="row">${[from, to].map((time) => html`<span>${formatTime(time).slice(5, 16)}</span>`)}</p>
  </div>`;
  return card('Latency', chart, { aside });
}

/** Rounds up to a number whose half is round too, because the scale labels both. */
function roundUp(value: number): number {
  const step = 2 * 10 ** Math.floor(Math.log10(value));
  return Math.ceil(value / step) * step;
}
