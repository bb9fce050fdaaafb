import { publishAll } from '../../app/index.js';
import { printDiagnostic } from '../../core/index.js';
import { publishOptions } from '../../integrations/postman/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'publish',
  describe: 'Create or update the collection in a Postman workspace',
  options: publishOptions,
  examples: ['--spec openapi.yaml --workspace Payments --dry-run', '-e staging --monitor "0 */6 * * *" --mock'],

  async handle({ apis, host }) {
    const { failure } = await publishAll(apis, host);
    if (failure === undefined) return {};
    const hint = 'Publishing again is safe: it writes only what still differs.';
    printDiagnostic(host.err, 'error', { code: 'publish-failed', message: failure, hint });
    return { undelivered: true };
  },
});
