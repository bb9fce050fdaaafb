import { texts } from '../../config/kinds.js';
import type { Options } from '../../config/option.js';
import { reportOptions, suiteOptions } from '../../config/options.js';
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
