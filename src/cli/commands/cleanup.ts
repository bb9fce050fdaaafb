import { cleanUpFolders } from '../../app/index.js';
import { cleanupOptions } from '../../config/index.js';
import { count, print } from '../../core/index.js';
import { describeLeftover, exchangeOf, headlineOf } from '../../report/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'cleanup',
  describe: 'Delete what earlier runs left on the server',
  argument: { name: 'dir', describe: 'The report folder of those runs', required: true, many: true },
  options: cleanupOptions,
  examples: ['waybill-report', 'waybill-report --spec openapi.yaml --base-url http://localhost:3000'],

  async handle({ apis, args: dirs, host, interrupts }) {
    const { removed, left, failures } = await cleanUpFolders({ dirs, signal: interrupts.defer() }, apis, host);
    for (const failure of failures)
      print(host.err, `✗ ${failure.name}  ${exchangeOf(failure)}: ${headlineOf(failure)}`);
    for (const record of removed) {
      const gone = record.uncertain ? 'Gone, or never made' : 'Gone';
      print(host.out, `${apis[0].forget ? 'Forgotten' : gone}: ${describeLeftover({ ...record, reason: undefined })}`);
    }
    for (const record of left) {
      print(host.out, `Not undone${record.server ? ` on ${record.server}` : ''}: ${describeLeftover(record)}`);
    }
    if (left.length === 0) return print(host.out, 'Nothing is left.');
    print(
      host.out,
      `${count(left.length, 'change')} left. Once you have dealt with the rest, --forget empties the list.`,
    );
    return { failed: true };
  },
});
