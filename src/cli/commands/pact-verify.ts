import { type Host, InputError, messageOf, print, printDiagnostic } from '../../core/index.js';
import { verifyOptions, verifyPacts } from '../../integrations/pact/index.js';
import { defineCommand } from '../command.js';
import { conclude } from '../conclude.js';
import { withUnpublished } from '../unpublished.js';

export default defineCommand({
  name: 'pact verify',
  describe: "Verify consumers' pacts against a provider, and report",
  argument: { name: 'pact', describe: 'The same as --pact', many: true, option: 'pact' },
  options: verifyOptions,
  examples: [
    '--pact pacts --base-url http://localhost:3000 --overrides fixtures.yaml',
    '--provider Orders --base-url http://localhost:3000 --handlers states.mjs --pending',
  ],

  async handle({ apis, flags, host, interrupts }) {
    const stop = new AbortController();
    // Until the provider gets a request, there is nothing to tidy up.
    const onStart = (): void =>
      interrupts.defer().addEventListener('abort', () => {
        print(host.err, '', 'Stopping after teardown and reports. Interrupt again to stop at once.');
        stop.abort();
      });
    const [settings] = apis;
    const release = settings.handlers === undefined ? undefined : contain(settings.handlers, stop, host);
    const outcome = await verifyPacts(apis, host, { signal: stop.signal, onStart }).finally(release);
    const dirs = [settings.reportDir];
    const ending = conclude(outcome, { dirs, settings, flags, host });
    const strays = stop.signal.reason instanceof InputError ? stop.signal.reason.diagnostics : [];
    for (const stray of strays) printDiagnostic(host.err, 'error', stray);
    return withUnpublished({ ...ending, ...(strays.length > 0 && { failed: true }) }, outcome.pacts, {
      dirs,
      flags,
      host,
    });
  },
});

/**
 * The module of handlers runs in this process, and often the provider with it. An error that it leaves uncaught must
 * not cost the teardown, nor its `process.exit(0)` pass the job. Gives the call that ends the watch.
 */
function contain(file: string, stop: AbortController, host: Host): () => void {
  const fault = { code: 'pact-handlers-invalid', place: { file } };
  function onError(error: unknown): void {
    const message = `An error that nothing caught has stopped the run: ${messageOf(error)}`;
    const hint = 'Have each handler await all that it starts, and listen for the errors of its connections.';
    stop.abort(new InputError({ ...fault, message, hint }));
  }
  function onExit(code: number): void {
    if (code !== 0) return;
    const message = 'The process was ended before the verification was';
    printDiagnostic(host.err, 'error', {
      ...fault,
      message,
      hint: 'Do not call process.exit: waybill ends the process.',
    });
    process.exitCode = 1;
  }
  process.on('uncaughtException', onError).on('exit', onExit);
  return () => void process.off('uncaughtException', onError).off('exit', onExit);
}
