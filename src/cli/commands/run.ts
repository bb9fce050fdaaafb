import { runAndReport } from '../../app/index.js';
import { runOptions } from '../../config/index.js';
import { print } from '../../core/index.js';
import type { LiveRun } from '../../run/index.js';
import { defineCommand, suppressExitCode } from '../command.js';
import { conclude } from '../conclude.js';
import { failWithLeftovers, printLeftovers } from '../leftovers.js';

export default defineCommand({
  name: 'run',
  describe: 'Test a server against a spec or with a collection, and report',
  argument: { name: 'collection', describe: 'The same as --collection', option: 'collection' },
  options: { ...runOptions, suppressExitCode },
  examples: ['--spec openapi.yaml --base-url http://localhost:3000', 'api.json -e staging.json -r cli,qase'],

  async handle({ apis, flags, host, interrupts, beforeTests }) {
    let live: LiveRun | undefined;
    const signal = interrupts.defer(() => printLeftovers(live, host));
    signal.addEventListener('abort', () => {
      if (live) print(host.err, '', 'Stopping after teardown and reports. Interrupt again to stop at once.');
    });
    function onStart(run: LiveRun): void {
      live = run;
      beforeTests?.(run.total);
    }
    const outcome = await runAndReport(apis, host, { signal, onStart }).catch((error) =>
      failWithLeftovers(error, live, host),
    );

    const [settings] = apis;
    const ending = conclude(outcome, { dirs: [settings.reportDir], settings, flags, host });
    return settings.suppressExitCode && outcome.status === 'failed' ? { ...ending, failed: false } : ending;
  },
});
