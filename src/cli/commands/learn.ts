import { type LearnProgress, learnAndRun, printUndelivered } from '../../app/index.js';
import { learnOptions } from '../../config/index.js';
import { count, print } from '../../core/index.js';
import { openLiveLine } from '../../report/index.js';
import type { LiveRun } from '../../run/index.js';
import { defineCommand } from '../command.js';
import { learnScreen } from '../learn-screen.js';
import { failWithLeftovers, printLeftovers } from '../leftovers.js';

/** Where a line cannot be written over, one is printed for this many requests. */
const REQUESTS_A_LINE = 250;

export default defineCommand({
  name: 'learn',
  describe: 'Repair the requests that a server refuses, and write the repairs as overrides',
  options: learnOptions,
  examples: ['--spec openapi.yaml --base-url http://localhost:3000 --out waybill.learned.yaml'],

  async handle({ apis, flags, host, interrupts }) {
    const line = openLiveLine(host);
    let live: Pick<LiveRun, 'leftovers'> | undefined;
    const signal = interrupts.defer(() => printLeftovers(live, host));
    signal.addEventListener('abort', () => {
      line?.clear();
      if (live) print(host.err, '', 'Stopping after teardown. Interrupt again to stop at once.');
    });
    function onProgress(progress: LearnProgress): void {
      const { requests, budget, rounds, repaired, refused } = progress;
      live = progress;
      const text = `Learning: round ${rounds}, ${count(requests, 'request')} of at most ${budget}, ${repaired} repaired, ${refused} refused`;
      if (line) line.show(text);
      else if (requests % REQUESTS_A_LINE === 0) print(host.err, text);
    }
    let results = 0;
    const outcome = await learnAndRun(apis, host, {
      signal,
      onProgress,
      onLearned: () => line?.clear(),
      onStart(run) {
        live = run;
      },
      onResult() {
        results += 1;
        line?.show(`Running with the learned overrides: ${count(results, 'test')}`);
      },
    })
      .finally(() => line?.clear())
      .catch((error) => failWithLeftovers(error, live, host));

    if (outcome.unanswered !== undefined) {
      print(host.err, `error: The server gave no reply, so nothing was learned: ${outcome.unanswered} [no-reply]`);
      return { failed: true };
    }
    print(host.out, ...learnScreen(outcome, host), ...(outcome.run?.links ?? []));
    const undelivered = outcome.run?.undelivered ?? [];
    printUndelivered(host.err, undelivered, { dirs: [apis[0].reportDir], reporterOptions: flags.reporterOptions });
    return { undelivered: undelivered.length > 0 };
  },
});
