import { readFileSync } from 'node:fs';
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
test('the command line starts with the packages that read its options, and no others', () => {
  const packages = [...staticImports('cli.js')].filter((name) => !/^(\.|node:)/.test(name));

  expect(packages.sort()).toEqual([
    'dotenv',
    'fastest-levenshtein',
    'js-yaml',
    'jsonc-parser',
    'lossless-json',
    'picocolors',
    'yargs',
  ]);
});
