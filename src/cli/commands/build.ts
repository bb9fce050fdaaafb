import { setFlagsFromString } from 'node:v8';
import { buildCollections } from '../../app/index.js';
import { buildOptions } from '../../config/index.js';
import { InputError, count, print } from '../../core/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'build',
  describe: 'Write the Postman collection of a spec',
  options: buildOptions,
  examples: ['--spec openapi.yaml --overrides overrides.yaml --out collection.json'],

  async handle({ apis, host }) {
    const homeless = apis.find(
      ({ out, spec, collection, tests }) => out === undefined && (spec ?? collection ?? tests),
    );
    if (homeless) {
      throw new InputError({
        code: 'no-output',
        message: `There is no file to write${homeless.apiName === undefined ? '' : ` for the API "${homeless.apiName}"`}`,
        hint: 'Pass --out FILE, or set "out" in waybill.yaml.',
      });
    }
    // A build ends before V8's optimising compiler pays off, and that compiler's threads cost a third of its CPU.
    setFlagsFromString('--no-opt');
    for (const { name, file, requests, skipped, inputs } of await buildCollections(apis, host)) {
      const size = `${count(requests, 'request')}${skipped > 0 ? `, ${skipped} skipped` : ''}`;
      print(host.out, `Wrote ${file}: ${name}, ${size}`);
      if (inputs.length > 0) print(host.out, `A run must supply: ${inputs.join(', ')}`);
    }
  },
});
