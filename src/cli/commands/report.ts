import { reportOptions, toggle } from '../../config/index.js';
import { verdictOptions } from '../../integrations/pact/index.js';
import { defineCommand } from '../command.js';
import { conclude, withUnpublished } from '../conclude.js';
import { reportAndPublish } from '../report-again.js';

export default defineCommand({
  name: 'report',
  describe: 'Report again from the journal of a run; sends no test',
  argument: {
    name: 'dir',
    describe: 'The report folder of a run, or of each shard or service',
    required: true,
    many: true,
  },
  options: {
    ...reportOptions,
    reportDir: {
      ...reportOptions.reportDir,
      default: undefined,
      describe: 'Where to write, if not in the first folder',
    },
    dryRun: { kind: toggle, scope: 'none', describe: 'Print what each destination would get; send and write nothing' },
    ...verdictOptions,
  },
  examples: [
    'waybill-report -r qase',
    'waybill-report -r testrail,xray --dry-run',
    'users-report orders-report --publish',
  ],

  async handle({ apis: [settings], flags, args: dirs, host }) {
    const { dryRun } = settings;
    const into = flags.reportDir;
    const outcome = await reportAndPublish({ dirs, into, dryRun }, settings, host);
    const ending = conclude(outcome, { dirs, into, settings, flags: { ...flags, dryRun }, host });
    return withUnpublished(ending, outcome.pacts, { dirs, flags, host });
  },
});
