import { print, printDiagnostic } from '../../core/index.js';
import { diffOptions, diffSpecs } from '../../diff/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'diff',
  describe: 'List the changes between two specs, and fail if one breaks a client',
  argument: { name: 'old, new', describe: 'Each is a file, a URL or git:REV:PATH', parts: ['old', 'new'] },
  options: diffOptions,
  examples: [
    'git:origin/main:openapi.yaml openapi.yaml',
    'v1.yaml v2.yaml --pact pacts -r cli,markdown',
    'git:origin/main:openapi.yaml openapi.yaml --accept "No client reads it"',
  ],

  async handle({ apis, args: [before = '', after = ''], host }) {
    const { status, files, unwritten } = await diffSpecs({ before, after }, apis, host);
    print(host.out, ...files.map((file) => `Wrote ${file}`));
    for (const diagnostic of unwritten) printDiagnostic(host.err, 'error', diagnostic);
    return { failed: status === 'failed', undelivered: unwritten.length > 0 };
  },
});
