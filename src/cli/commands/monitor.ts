import { runOptions, toggle } from '../../config/index.js';
import { print } from '../../core/index.js';
import { monitor, monitorOptions } from '../../integrations/monitor/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'monitor',
  describe: 'Run on a schedule, keep history and alert on change',
  argument: { name: 'collection', describe: 'The same as --collection', option: 'collection' },
  options: {
    ...monitorOptions,
    ...runOptions,
    suppressExitCode: { kind: toggle, alias: 'x', describe: 'Exit with 0 although tests failed' },
  },
  examples: ['-e staging --every 15m --port 9464', '-e staging --cron "0 8-18 * * MON-FRI" --timezone Europe/Berlin'],

  async handle({ apis, flags, host, interrupts }) {
    const { last, undelivered } = await monitor(apis, flags, host, (release) => {
      const signal = interrupts.defer(release);
      signal.addEventListener('abort', () =>
        print(host.err, 'Stopping after any teardown and reports. Interrupt again to stop at once.'),
      );
      return signal;
    });
    const isForgiven = apis[0].suppressExitCode && !last?.problem;
    return { failed: !last?.passed && !isForgiven, badInput: last?.problem?.isBadInput, undelivered };
  },
});
