import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { configSchema, withTables } from '../../scripts/reference.js';
import { commands } from '../../src/cli/commands/index.js';
import { repoRoot } from '../support/project.js';

const advice = 'Run `npm run reference`';

test('the schema of waybill.yaml is that of the options', async () => {
  const schema = await format(JSON.stringify(configSchema(commands)), { parser: 'json', printWidth: 120 });
  await expect(schema, advice).toMatchFileSnapshot(join(repoRoot, 'schemas/config.schema.json'));
});

test('the tables in the manual are those of the options', async () => {
  const file = join(repoRoot, 'docs/commands.md');
  const page = withTables(readFileSync(file, 'utf8'), commands);
  expect(page).toContain('| `--base-url URL` |');
  await expect(page, advice).toMatchFileSnapshot(file);
});

test('commands that share the name of an option read it in the same way', () => {
  const kinds = new Map();
  for (const { name: command, options } of commands) {
    for (const [name, { kind }] of Object.entries(options)) {
      if (!kinds.has(name)) kinds.set(name, kind.arity);
      expect(kind.arity, `${name} of ${command}`).toBe(kinds.get(name));
    }
  }
});
