import { type Markup, html, printable } from '../../../core/index.js';
import { describeFailing, failingCount, failingKeys, formatTime } from '../summary.js';
import type { Failure, RunRecord } from '../types.js';

const INCIDENTS_SHOWN = 5;

/** Runs in a row that failed in the same way. */
interface Incident {
  first: RunRecord;
  last: RunRecord;
}

export function latestFailures(runs: readonly RunRecord[]): Markup {
  const incidents: Incident[] = [];
  const signatureOf = (run: RunRecord): string => failingKeys(run).sort().join();
  runs.forEach((run, at) => {
    if (run.passed) return;
    const open = incidents.at(-1);
    if (open && open.last === runs[at - 1] && signatureOf(open.last) === signatureOf(run)) open.last = run;
    else incidents.push({ first: run, last: run });
  });
  if (incidents.length === 0) return html`<p class="soft">No run in the history has failed.</p>`;
  return html`${incidents.slice(-INCIDENTS_SHOWN).reverse().map(describeIncident)}`;
}

function describeIncident({ first, last }: Incident): Markup {
  const more = failingCount(last) - last.failures.length;
  const numbers = first === last ? `Run ${last.number}` : `Runs ${first.number}–${last.number}`;
  return html`<article>
    <div class="row">
      <h3>${numbers}: ${describeFailing(last)}</h3>
      <span class="soft">${first !== last && 'from '}${formatTime(first.startedAt)}</span>
    </div>
    <ul>
      ${last.problem && html`<li>${last.problem.message.split('\n').map((line) => html`<p>${printable(line)}</p>`)}</li>`}
      ${last.failures.map(describeFailure)} ${more > 0 && html`<li>…and ${more} more</li>`}
    </ul>
  </article>`;
}

function describeFailure({ title, exchange, reason }: Failure): Markup {
  return html`<li>
    <p>${printable(title)} <code class="soft">${printable(exchange)}</code></p>
    <p><code>${printable(reason)}</code></p>
  </li>`;
}
