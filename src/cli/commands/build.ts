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
    const withoutOut = apis.find(
      ({ out, spec, collection, tests }) => out === undefined && (spec ?? collection ?? tests),
    );
    if (withoutOut) {
      throw new InputError({
        code: 'no-output',
        message: `There is no file to write${withoutOut.apiName === undefined ? '' : ` for the API "${withoutOut.apiName}"`}`,
        hint: 'Pass --out FILE, or set "out" in waybill.yaml.',
      });
    }
    for (const { name, file, requests, skipped, inputs, withheld } of await buildCollections(apis, host)) {
      const size = `${count(requests, 'request')}${skipped > 0 ? `, ${skipped} skipped` : ''}`;
      print(host.out, `Wrote ${file}: ${name}, ${size}`);
      const unset = inputs.filter((input) => !withheld.includes(input));
      if (unset.length > 0) print(host.out, `A run must supply: ${unset.join(', ')}`);
      if (withheld.length > 0)
        print(host.out, `Secrets kept out of the file, to set where it runs on its own: ${withheld.join(', ')}`);
    }
  },
});
