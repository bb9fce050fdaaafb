import { convertV2 } from 'openapi-to-postmanv2';
import { expect, test } from 'vitest';
import { convert } from '../../src/collection/build/converter.js';

const withoutIds = (made) => JSON.parse(JSON.stringify(made.item, (key, value) => (key === 'id' ? undefined : value)));

test('the cut-down converter makes the same requests as the whole package', async () => {
  const names = ['id', 'page[size]', 'a b&c=d', '{{$guid}}', 'Accept', '__proto__'];
  const parameters = ['path', 'query', 'header'].flatMap((place) =>
    names.map((name, at) => ({
      in: place,
      name,
      required: at < 3,
      description: name,
      schema: {},
      example: '<string>',
    })),
  );
  const get = { summary: 'Read', description: '**Old.** {{$randomInt}}', parameters, responses: {} };
  const spec = () =>
    structuredClone({ openapi: '3.0.3', info: { title: 'A', version: '1' }, paths: { '/a/{id}': { get } } });
  const options = { folderStrategy: 'Tags', parametersResolution: 'Example', enableOptionalParameters: false };

  const whole = await new Promise((done) =>
    convertV2({ type: 'json', data: spec() }, options, (_, { output }) => done(output[0].data)),
  );

  expect(whole.item[0].request.url.query).toHaveLength(names.length);
  expect(withoutIds(await convert(spec(), options))).toEqual(withoutIds(whole));
});
