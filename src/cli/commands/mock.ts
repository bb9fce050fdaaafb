import { once } from 'node:events';
import { configOptions, integer, suiteOptions, targetOptions, text } from '../../config/index.js';
import { InputError, print, printWarnings } from '../../core/index.js';
import { openSource, startMock } from '../../integrations/mock/index.js';
import { defineCommand } from '../command.js';

const { api, spec, specHeader, overlay, collection } = suiteOptions;

export default defineCommand({
  name: 'mock',
  describe: "Serve the contract's examples",
  options: {
    ...configOptions,
    api,
    spec,
    specHeader,
    overlay,
    collection,
    envVar: targetOptions.envVar,
    port: {
      kind: integer(0, 65_535),
      value: 'N',
      default: 4010,
      scope: 'none',
      describe: 'The port; 0 picks a free one',
    },
    host: { kind: text, value: 'ADDRESS', default: '127.0.0.1', scope: 'none', describe: 'The address to listen on' },
  },
  examples: ['--spec openapi.yaml', '--collection blueprint.json --port 0'],

  async handle({ apis, flags, host }) {
    const [settings] = apis;
    if (apis.length > 1) {
      const hint = `Choose with --api: ${apis.map(({ apiName }) => apiName).join(', ')}.`;
      throw new InputError({ code: 'mock-one-source', message: 'A mock serves one API', hint });
    }
    if (flags.spec && flags.collection) {
      const message = 'A mock serves a spec or a collection, not both';
      throw new InputError({ code: 'mock-one-source', message, hint: 'Pass only one of the two.' });
    }
    const source = flags.spec ? { ...settings, collection: [] } : settings;
    const { respond, title, warnings } = await openSource(source, host.cwd);
    printWarnings(host.err, warnings);
    const log = (line: string): void => print(host.err, line);
    // To Node, an empty address means every one.
    const { url, server } = await startMock(respond, { host: settings.host || '127.0.0.1', port: settings.port, log });
    print(host.out, `Mock of ${title} at ${url}`);
    await once(server, 'close');
  },
});
