import { type Markup, count, html, percentOf, printable } from '../../../core/index.js';
import { documentStart } from '../../../report/index.js';
import { describeFailing, formatTime } from '../summary.js';
import type { RunRecord, Status } from '../types.js';
import { card } from './card.js';
import { latencyCard } from './chart.js';
import { latestFailures } from './failures.js';

const DAY_MS = 86_400_000;
const STRIP_LENGTH = 60;
/** By the state class of kit.css that colours the heading. */
const HEADINGS = { passed: 'Passing', failed: 'Failing', warning: 'Waiting for the first run' };

/** A page that needs no script and no other file. */
export function statusPage(status: Status, now: number): string {
  const { runs, schedule } = status;
  const subject = printable(runs.findLast((run) => run.subject)?.subject ?? 'waybill monitor');
  const state = stateOf(runs.at(-1));
  const start = documentStart({ title: `${HEADINGS[state]} · ${subject}`, styles: ['status.css'], refreshSeconds: 30 });
  const cards = [
    card(HEADINGS[state], currentState(status, now), { classes: `verdict ${state}` }),
    card('Uptime', uptime(runs, now)),
    latencyCard(runs),
    card('Latest failures', latestFailures(runs)),
  ];
  return html`${start}
    <div class="app page stack">
      <header>
        <h1>${subject}</h1>
        <p class="soft">Checked ${schedule}</p>
      </header>
      <main class="stack">${cards}</main>
      <footer class="soft">
        As of ${formatTime(now)} · <a href="metrics">Metrics</a> · <a href="healthz">Health</a>
      </footer>
    </div>`.text;
}

function stateOf(run: RunRecord | undefined): keyof typeof HEADINGS {
  if (!run) return 'warning';
  return run.passed ? 'passed' : 'failed';
}

function currentState({ runs, nextRunAt, dueBy, undeliveredRuns, unsentAlerts }: Status, now: number): Markup {
  const last = runs.at(-1);
  const notices = [
    now > dueBy && 'The monitor is behind its schedule.',
    last && last.leftovers > 0 && `The last run left ${count(last.leftovers, 'change')} on the server.`,
    undeliveredRuns > 0 && `${count(undeliveredRuns, 'run')} not yet delivered.`,
    unsentAlerts > 0 && `${count(unsentAlerts, 'alert')} not yet sent.`,
  ];
  return html`${
      last &&
      html`<p>Run ${last.number}: ${describeFailing(last)}</p>
        <p class="soft">Last run: ${formatTime(last.startedAt)}</p>`
    }
    <p class="soft">${nextRunAt === undefined ? 'A run is under way.' : `Next run: ${formatTime(nextRunAt)}`}</p>
    ${notices.map((notice) => notice && html`<p class="warning">${notice}</p>`)}`;
}

function uptime(runs: readonly RunRecord[], now: number): Markup {
  const within = (ms: number): RunRecord[] => runs.filter(({ startedAt }) => startedAt > now - ms);
  const spans = { '24 hours': within(DAY_MS), '7 days': within(7 * DAY_MS), [count(runs.length, 'run')]: runs };
  const latest = runs.slice(-STRIP_LENGTH);
  const bar = (run: RunRecord): Markup =>
    html`<span
      class="${stateOf(run)}"
      title="Run ${run.number}, ${formatTime(run.startedAt)}: ${describeFailing(run)}"
    ></span>`;
  return html`<dl class="figures">
      ${Object.entries(spans).map(
        ([name, some]) =>
          html`<div>
            <dt>${name}</dt>
            <dd>${sharePassed(some)}</dd>
          </div>`,
      )}
    </dl>
    <div class="strip" role="img" aria-label="${sharePassed(latest)} of the last ${count(latest.length, 'run')} passed">
      ${Array.from({ length: STRIP_LENGTH - latest.length }, () => html`<span></span>`)}${latest.map(bar)}
    </div>
    <p class="row soft"><span>One bar for each run</span><span>Latest</span></p>`;
}

function sharePassed(runs: readonly RunRecord[]): string {
  if (runs.length === 0) return '–';
  return `${percentOf(runs.filter(({ passed }) => passed).length, runs.length)}%`;
}
