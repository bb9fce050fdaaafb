// When each test ran, lane by lane. A lane is one path for each state, however many tests it has.
import { capitalise } from '../../../../core/index.js';
import { formatDuration } from '../../../analysis/index.js';
import { type Row, STATES } from '../model.js';
import { type Child, fill, h, onClick, styled, svg } from './dom.js';
import { card, icon, pathOf, tally } from './parts.js';
import { hrefOf } from './route.js';
import { roundStep, tracksOf } from './statistics.js';

const MAX_ZOOM = 256;
const TICKS_IN_SIGHT = 6;
const REACH_PX = 4;
const HINT = 'Point at a test to name it, and click to open it.';

export function timeline(all: Row[]): Child {
  const rows = all.filter(({ ms, latency, state }) => ms > 0 || latency !== undefined || state === 'errored');
  if (rows.length === 0) return undefined;
  const start = rows.reduce((least, { at }) => Math.min(least, at), Infinity);
  const span = rows.reduce((most, { at, ms }) => Math.max(most, at + ms - start), 1);
  const tracks = tracksOf(rows);
  const [axis, caption] = [h('div.axis'), h('p.caption.soft', HINT)];
  const sheet = h(
    'div',
    tracks.map((track) => trackView(track.rows, start, span, caption)),
    axis,
  );
  const scroller = h('div.scroller', { tabindex: 0, role: 'group', 'aria-label': 'Timeline' }, sheet);
  let zoom = 1;

  function zoomBy(factor: number): void {
    const middle = (scroller.scrollLeft + scroller.clientWidth / 2) / (scroller.scrollWidth || 1);
    zoom = Math.min(Math.max(zoom * factor, 1), MAX_ZOOM);
    styled(sheet, { width: `${zoom * 100}%` });
    scroller.scrollLeft = middle * scroller.scrollWidth - scroller.clientWidth / 2;
    const step = roundStep(span / zoom / Math.min(TICKS_IN_SIGHT, innerWidth / 120));
    const ticks = Array.from({ length: Math.ceil(span / step - 0.4) }, (_, at) => at * step);
    const words = (ms: number): string => (span < 1000 ? `${ms} ms` : `${ms / 1000} s`);
    fill(
      axis,
      ticks.map((ms) => styled(h('span', words(ms)), { left: `${(ms * 100) / span}%` })),
    );
  }

  zoomBy(1);
  const counts = tally(rows);
  const legend = STATES.map((state) => Boolean(counts[state]) && h('span.legend', icon(state), capitalise(state)));
  const zoomButton = (name: string, sign: string, factor: number): Child =>
    onClick(h('button', { 'aria-label': name, title: name }, sign), () => zoomBy(factor));
  const names = tracks.map(({ lane }) => h('p.soft', `Lane ${lane}`));
  return card(
    'Timeline',
    [legend, zoomButton('Zoom out', '−', 1 / 2), zoomButton('Zoom in', '+', 2)],
    h('div.padded', h('div.timeline', h('div', names), scroller), caption),
  );
}

function trackView(rows: Row[], start: number, span: number, caption: HTMLElement): HTMLElement {
  // Failures are drawn last, so that none is hidden among thousands of passes.
  const paths = STATES.toReversed().map((state) => {
    const bars = rows.filter((row) => row.state === state).map(({ at, ms }) => `M${at - start} 0h${ms}v1h${-ms}z`);
    return bars.length > 0 && svg('path', { class: state, d: bars.join('') });
  });
  const track = h('div.lane', svg('svg', { viewBox: `0 0 ${span} 1`, preserveAspectRatio: 'none' }, paths));

  /** The test under the pointer; among several that share a pixel, a failure. */
  function pointedAt({ clientX }: MouseEvent): Row | undefined {
    const { left, width } = track.getBoundingClientRect();
    const time = start + ((clientX - left) / width) * span;
    const distance = ({ at, ms }: Row): number => (Math.max(at - time, time - at - ms, 0) * width) / span;
    const cost = (row: Row): number => distance(row) + (row.state === 'passed' ? REACH_PX / 2 : 0);
    return rows.filter((row) => distance(row) <= REACH_PX).toSorted((a, b) => cost(a) - cost(b))[0];
  }

  track.addEventListener('mousemove', (event) => {
    const row = pointedAt(event);
    styled(track, { cursor: row ? 'pointer' : '' });
    fill(caption, row ? [icon(row.state), h('strong', pathOf(row) + row.name), formatDuration(row.ms)] : HINT);
  });
  track.addEventListener('click', (event) => {
    const row = pointedAt(event);
    if (row) location.hash = hrefOf({ test: row.id });
  });
  return track;
}
