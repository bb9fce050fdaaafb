import { runOptions } from '../../config/index.js';
import { print } from '../../core/index.js';
import { monitor, monitorOptions } from '../../integrations/monitor/index.js';
import { defineCommand, suppressExitCode } from '../command.js';

export default defineCommand({
  name: 'monitor',
  describe: 'Run on a schedule, keep history and alert on change',
  argument: { name: 'collection', describe: 'The same as --collection', option: 'collection' },
  options: { ...monitorOptions, ...runOptions, suppressExitCode },
  examples: ['-e staging --every 15m --port 9464', '-e staging --cron "0 8-18 * * MON-FRI" --timezone Europe/Berlin'],

  async handle({ apis, flags, host, interrupts }) {
    const { last, undelivered } = await monitor(apis, flags, host, (release) => {
      const signal = interrupts.defer(release);
      signal.addEventListener('abort', () =>
        print(host.err, 'Stopping after any teardown and reports. Interrupt again to stop at once.'),
      );
      return signal;
    });
    const ignoresFailures = apis[0].suppressExitCode && !last?.problem;
    return { failed: !last?.passed && !ignoresFailures, badInput: last?.problem?.isBadInput, undelivered };
  },
});
