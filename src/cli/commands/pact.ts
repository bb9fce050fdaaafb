import { type Host, InputError, messageOf, print, printDiagnostic } from '../../core/index.js';
import {
  canIDeploy,
  canIDeployOptions,
  checkOptions,
  checkPacts,
  publishPacts,
  publishPactsOptions,
  recordDeployment,
  recordDeploymentOptions,
  verifyOptions,
  verifyPacts,
} from '../../integrations/pact/index.js';
import type { LiveRun } from '../../run/index.js';
import { defineCommand } from '../command.js';
import { conclude, withUnpublished } from '../conclude.js';
import { failWithLeftovers } from '../leftovers.js';

const PACT_ARGUMENT = { name: 'pact', describe: 'The same as --pact', many: true, option: 'pact' } as const;

export default [
  defineCommand({
    name: 'pact verify',
    describe: "Verify consumers' pacts against a provider, and report",
    argument: PACT_ARGUMENT,
    options: verifyOptions,
    examples: [
      '--pact pacts --base-url http://localhost:3000 --overrides fixtures.yaml',
      '--provider Orders --base-url http://localhost:3000 --handlers states.mjs --pending',
    ],

    async handle({ apis, flags, host, interrupts }) {
      const stop = new AbortController();
      let live: LiveRun | undefined;
      // Until the provider gets a request, there is nothing to tidy up.
      function onStart(run: LiveRun): void {
        live = run;
        interrupts.defer().addEventListener('abort', () => {
          print(host.err, '', 'Stopping after teardown and reports. Interrupt again to stop at once.');
          stop.abort();
        });
      }
      const [settings] = apis;
      const release = settings.handlers === undefined ? undefined : watchHandlers(settings.handlers, stop, host);
      const outcome = await verifyPacts(apis, host, { signal: stop.signal, onStart })
        .catch((error) => failWithLeftovers(error, live, host))
        .finally(release);
      const dirs = [settings.reportDir];
      const ending = conclude(outcome, { dirs, settings, flags, host });
      const uncaught = stop.signal.reason instanceof InputError ? stop.signal.reason.diagnostics : [];
      for (const diagnostic of uncaught) printDiagnostic(host.err, 'error', diagnostic);
      if (uncaught.length > 0) ending.failed = true;
      return withUnpublished(ending, outcome.pacts, { dirs, flags, host });
    },
  }),

  defineCommand({
    name: 'pact check',
    describe: 'Compare pacts with the OpenAPI document; needs no server',
    argument: PACT_ARGUMENT,
    options: checkOptions,
    examples: ['pacts --spec openapi.yaml'],

    async handle({ apis, flags, host }) {
      const [settings] = apis;
      return conclude(await checkPacts(apis, host), { dirs: [settings.reportDir], settings, flags, host });
    },
  }),

  defineCommand({
    name: 'pact publish',
    describe: "Publish a consumer's pacts to the Pact Broker",
    argument: PACT_ARGUMENT,
    options: publishPactsOptions,
    examples: ['pacts', 'pacts --app-version 1.4.0 --branch main'],

    async handle({ apis: [settings], host, interrupts }) {
      const { pacts } = await publishPacts(settings, host, interrupts.defer());
      const failed = pacts.filter(({ failure }) => failure !== undefined);
      for (const { consumer, provider, failure } of failed) {
        const message = `${consumer} → ${provider} was not published. ${failure}`;
        const hint = 'Publishing the same pact again is safe. A pact that has changed needs a new version.';
        printDiagnostic(host.err, 'error', { code: 'pact-not-published', message, hint });
      }
      return { undelivered: failed.length > 0 };
    },
  }),

  defineCommand({
    name: 'pact can-i-deploy',
    describe: 'Ask the Pact Broker whether this version is safe to deploy',
    options: canIDeployOptions,
    examples: ['--pacticipant Web --to-environment production --retry-while-unknown 30'],

    async handle({ apis: [settings], host, interrupts }) {
      const { answer } = await canIDeploy(settings, host, interrupts.defer());
      return { failed: answer !== 'yes' && answer !== 'skipped' };
    },
  }),

  defineCommand({
    name: 'pact record-deployment',
    describe: 'Tell the Pact Broker that this version was deployed',
    options: recordDeploymentOptions,
    examples: ['--pacticipant Web --to-environment production'],

    async handle({ apis: [settings], host, interrupts }) {
      const { failure } = await recordDeployment(settings, host, interrupts.defer());
      if (failure === undefined) return {};
      printDiagnostic(host.err, 'error', {
        code: 'deployment-not-recorded',
        message: `The deployment was not recorded. ${failure}`,
        hint: 'The broker must know the environment, and the version from a published pact or verification.',
      });
      return { undelivered: true };
    },
  }),
];

/**
 * The handlers module runs in this process, often with the provider inside it. If it leaves an error uncaught, the run
 * stops but still tears down. If it calls `process.exit(0)`, the exit code becomes 1. Returns the function that stops
 * watching.
 */
function watchHandlers(file: string, stop: AbortController, host: Host): () => void {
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
