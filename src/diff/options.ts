import { type Options, type Settings, configOptions, reportOptions, suiteOptions, text } from '../config/index.js';
import { pactOption } from '../integrations/pact/index.js';

const { api, spec, specHeader, overlay, overrides, collection } = suiteOptions;
const { reporters, reporterOptions, reportDir } = reportOptions;

export const diffOptions = {
  ...configOptions,
  api,
  spec: { ...spec, describe: 'With several APIs in waybill.yaml: the spec of the one to take settings from' },
  specHeader,
  overlay,
  overrides,
  collection,
  pact: pactOption,
  acceptedBreaks: {
    kind: text,
    value: 'FILE',
    path: true,
    scope: 'api',
    default: 'waybill-breaks.yaml',
    describe: 'The breaks that are meant, each with its reason',
  },
  accept: { kind: text, value: 'REASON', scope: 'none', describe: 'Add every break to --accepted-breaks' },
  // Those of waybill.yaml are the run's: its reporters are others, and its exports must not be overwritten.
  reporters: { ...reporters, scope: 'none', default: ['cli'], describe: 'Some of cli, json, markdown and github' },
  reporterOptions: { ...reporterOptions, scope: 'none', describe: 'The `export` of json or markdown' },
  reportDir,
} satisfies Options;

export type DiffSettings = Settings<typeof diffOptions>;
