import { setFlagsFromString } from 'node:v8';
import { toggle } from '../../config/kinds.js';
import { runOptions } from '../../config/options.js';
import { print } from '../../library/print.js';
import { describeLeftover } from '../../report/wording.js';
import type { LiveRun } from '../../run/types.js';
import { defineCommand } from '../command.js';
import { conclude } from '../conclude.js';

export default defineCommand({
  name: 'run',
  describe: 'Test a server against a spec or with a collection, and report',
  argument: { name: 'collection', describe: 'The same as --collection', option: 'collection' },
  options: {
    ...runOptions,
    suppressExitCode: { kind: toggle, alias: 'x', describe: 'Exit with 0 although tests failed' },
  },
  examples: ['--spec openapi.yaml --base-url http://localhost:3000', 'api.json -e staging.json -r cli,qase'],

  async handle({ apis, flags, host, interrupts }) {
    // Replies are garbage as soon as they are judged, and by itself V8 lets the heap grow fourfold before it collects.
    setFlagsFromString('--heap-growing-percent=50');
    let live: LiveRun | undefined;
    const { runAndReport } = await import('../../library/run.js');
    const signal = interrupts.defer(() => {
      for (const leftover of live?.leftovers() ?? [])
        print(host.err, `Left on the server: ${describeLeftover(leftover)}`);
    });
    signal.addEventListener('abort', () => {
      if (live) print(host.err, '', 'Stopping after teardown and reports. Interrupt again to stop at once.');
    });
    const outcome = await runAndReport(apis, host, { signal, onStart: (run) => (live = run) });

    const [settings] = apis;
    const ending = conclude(outcome, { dirs: [settings.reportDir], settings, flags, host });
    return settings.suppressExitCode && outcome.status === 'failed' ? { ...ending, failed: false } : ending;
  },
});
