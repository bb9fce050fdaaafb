import { type Options, reportOptions, suiteOptions, texts } from '../../../config/index.js';
import { pactSourceOptions } from '../options.js';

const { api, spec, specHeader } = suiteOptions;

export const checkOptions = {
  ...pactSourceOptions,
  provider: { kind: texts, scope: 'api', value: 'NAME', describe: 'Only the pacts with this provider' },
  api,
  spec,
  specHeader,
  ...reportOptions,
} satisfies Options;
