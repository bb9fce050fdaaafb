import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { parse } from 'acorn';
import { expect, test } from 'vitest';
import { repoRoot } from '../support/project.js';

/** The files and packages that a file of dist/ loads before its first line runs. */
function staticImports(file, found = new Set()) {
  const { body } = parse(readFileSync(join(repoRoot, 'dist', file), 'utf8'), {
    ecmaVersion: 'latest',
    sourceType: 'module',
  });
  for (const name of body.flatMap(({ source }) => source?.value ?? [])) {
    if (found.has(name)) continue;
    found.add(name);
    if (name.startsWith('./')) staticImports(name, found);
  }
  return found;
}

// One careless re-export makes every command load the planner, and nothing else would show it.
test('the command line starts without the planner and the builder', () => {
  const chunks = [...staticImports('cli.js')].map((name) => /^\.\/([a-z]+)/.exec(name)?.[1]);

  expect(chunks.filter((name) => ['base', 'planning', 'building'].includes(name))).toEqual(['base']);
});

test('the command line starts with no package but dotenv, which cannot be bundled', () => {
  const packages = [...staticImports('cli.js')].filter((name) => !name.startsWith('.') && !isBuiltin(name));

  expect(packages).toEqual(['dotenv']);
});
