// The CPU time of `waybill diff` on GitHub's spec and an edited copy, beside that of building it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WAYBILL, factor, measure, median, seconds } from './measure.js';
import { githubSpec } from './specs.js';

const AT_MOST = 2;

/** What a large pull request might do. Nearly every reply holds a user. */
function editFew({ paths, components: { schemas } }) {
  delete paths['/repos/{owner}/{repo}/labels/{name}'].delete;
  delete schemas['simple-user'].properties.gravatar_id;
  schemas.issue.properties.headline = schemas.issue.properties.title;
  delete schemas.issue.properties.title;
  schemas.repository.properties.name.nullable = true;
  paths['/repos/{owner}/{repo}/issues'].post.requestBody.content['application/json'].schema.required.push('body');
}

/** No schema is left as it was, so none can be passed over. */
function editAll({ components: { schemas } }) {
  for (const { properties = {} } of Object.values(schemas)) delete properties[Object.keys(properties)[0]];
}

export default async function diffCpu({ quick, dir }) {
  const spec = githubSpec();
  const run = (args, codes) => median(quick ? 1 : 3, 'cpu', () => measure(WAYBILL, args, { cwd: dir, codes }));
  const build = await run(['build', '--spec', spec, '--out', 'built.json']);
  const rows = [];
  for (const [name, edit] of Object.entries({ 'Five edits': editFew, 'A field less in each schema': editAll })) {
    const copy = JSON.parse(readFileSync(spec, 'utf8'));
    edit(copy);
    writeFileSync(join(dir, 'edited.json'), JSON.stringify(copy, null, 2));
    const { cpu } = await run(['diff', spec, 'edited.json'], [1]);
    const ratio = cpu / build.cpu;
    rows.push({
      copy: name,
      diff: seconds(cpu),
      build: seconds(build.cpu),
      ratio: factor(ratio),
      met: ratio <= AT_MOST,
    });
  }
  return rows;
}
