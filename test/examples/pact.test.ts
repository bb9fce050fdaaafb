import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isTicked } from '../../src/integrations/pact/breaking.js';
import { repoRoot } from '../support/project.js';

test('the template declares a break only once its box is ticked', () => {
  const template = readFileSync(join(repoRoot, 'examples/pact/pull_request_template.md'), 'utf8');
  expect([isTicked(template), isTicked(template.replace('[ ]', '[x]'))]).toEqual([false, true]);
});
