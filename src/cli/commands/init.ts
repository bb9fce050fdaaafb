import { initProject } from '../../app/index.js';
import { suiteOptions, targetOptions } from '../../config/index.js';
import { print, printWarnings } from '../../core/index.js';
import { defineCommand } from '../command.js';

const { spec, specHeader, overlay } = suiteOptions;

export default defineCommand({
  name: 'init',
  describe: 'Write waybill.yaml, a starter overrides file and an npm script',
  argument: { name: 'spec', describe: 'The OpenAPI or Swagger document', required: true, option: 'spec' },
  options: { spec, specHeader, overlay, baseUrl: targetOptions.baseUrl },
  examples: ['openapi.yaml --base-url https://staging.example.com/v1'],

  async handle({ apis: [{ spec: location = '', specHeader: headers, overlay: overlays, baseUrl }], host }) {
    const { lines, warnings } = await initProject({ spec: location, headers, overlays, baseUrl }, host);
    printWarnings(host.err, warnings);
    print(host.out, ...lines);
  },
});
