// Everything that can be wrong with the input, found before the provider gets a request.
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { rootCertificates } from 'node:tls';
import { readOverrides } from '../../../app/index.js';
import { isUrl } from '../../../config/index.js';
import { type Diagnostic, type Host, InputError } from '../../../core/index.js';
import { loadSpec } from '../../../openapi/index.js';
import { DEFAULT_TIMEOUT_MS, type NewmanOptions, checkFiles } from '../../../run/index.js';
import { variableSecrets } from '../../../secrets/index.js';
import type { VerifySettings } from '../options.js';
import { requireVersion } from '../revision.js';
import { type Provider, findName, handlerFor, loadHandlers } from './provider/index.js';
import { type ChosenPacts, type VerifyTask, choosePacts, toTasks } from './select/index.js';
import { type ProviderSteps, type SessionOptions, prepareSteps } from './steps/index.js';
import type { ConnectionOptions } from './wire.js';

export interface Verification extends ChosenPacts {
  tasks: VerifyTask[];
  steps: ProviderSteps;
  newman: SessionOptions;
  provider: Omit<Provider, 'session' | 'journal'>;
  publishes: boolean;
}

export async function prepareVerification(settings: VerifySettings, host: Host): Promise<Verification> {
  const { cwd, env } = host;
  const loaded = await loadSpec(settings, cwd);
  const { overrides, withheld } = await readOverrides(settings, cwd);
  const handlers = settings.handlers === undefined ? {} : await loadHandlers(settings.handlers, cwd);
  const fixtures = Object.keys(overrides.fixtures ?? {});
  const twice = fixtures.find((name) => handlerFor(handlers.stateHandlers, name));
  if (twice !== undefined) {
    const message = `The state "${twice}" has both this fixture and a handler in ${settings.handlers}`;
    const place = overrides.fixtures?.[twice]?.placeOf();
    throw new InputError({ code: 'pact-handlers-invalid', message, place, hint: 'Keep one of the two.' });
  }

  const sources = await choosePacts(settings, host);
  const pacts = sources.pacts.map(({ pact }) => pact);
  const { tasks, warnings } = toTasks(pacts, settings, { api: loaded?.api, handlers, env });
  const own = tasks.filter(({ skip }) => !skip);
  const states = own.flatMap(({ interaction }) => interaction.states);
  const steps = await prepareSteps(settings, {
    loaded,
    overrides,
    withheld,
    fixtures: fixtures.filter((name) => states.some((state) => findName(fixtures, state.name) === name)),
    operations: own.flatMap(({ operation }) => operation ?? []),
    sendsHttp: own.some(({ interaction }) => interaction.kind === 'http'),
  });

  const { baseUrl } = steps.suite;
  const stateUrl = stateUrlOf(settings, baseUrl);
  const newman = { ...newmanOf(settings, cwd), env };
  const publishes = !!sources.client && wantsPublishing(settings, env);
  if (publishes) requireVersion(sources.revision);
  // A job that a webhook starts with a pact's URL is there to publish.
  const expectsPublishing = settings.publish || (wantsPublishing(settings, env) && settings.pact?.some(isUrl));
  const message = 'Nothing will be published: that takes a pact from the broker of PACT_BROKER_BASE_URL';
  const unpublished: Diagnostic[] = expectsPublishing && !publishes ? [{ code: 'not-published', message }] : [];
  return {
    ...sources,
    tasks,
    steps,
    newman,
    publishes,
    provider: {
      baseUrl: baseUrl === undefined ? undefined : new URL(baseUrl),
      stateUrl,
      transport: await transportOf(newman),
      handlers,
      handlerTimeoutMs: settings.timeoutScript ?? DEFAULT_TIMEOUT_MS,
      fixtures,
      keyNames: Object.values(loaded?.api.securitySchemes ?? {}).flatMap((one) => ('name' in one ? one.name : [])),
    },
    secrets: [
      ...sources.secrets,
      ...steps.secrets,
      ...states.flatMap(({ params }) => variableSecrets(params)),
      stateUrl?.password ?? '',
      settings.sslClientPassphrase ?? '',
    ],
    warnings: [...(loaded?.warnings ?? []), ...sources.warnings, ...warnings, ...steps.warnings, ...unpublished],
  };
}

/** Pact's own verifier publishes for any value of its variable, even `false`. waybill needs a clear yes. */
function wantsPublishing({ publish }: VerifySettings, env: Host['env']): boolean {
  const word = env.PACT_BROKER_PUBLISH_VERIFICATION_RESULTS?.trim() || env.CI || env.TF_BUILD || '';
  return publish ?? /^(true|1|yes)$/i.test(word);
}

/** The state URL may be given as a path under the base URL. */
function stateUrlOf({ stateUrl, placeOf }: VerifySettings, baseUrl = ''): URL | undefined {
  if (stateUrl === undefined) return undefined;
  const url = stateUrl.startsWith('/') ? baseUrl + stateUrl : stateUrl;
  if (isUrl(url) && URL.canParse(url)) return new URL(url);
  throw new InputError({
    code: 'state-url-invalid',
    message: '--state-url is neither an http(s) URL nor a path under --base-url',
    place: placeOf('stateUrl'),
    hint: 'Write it like this: --state-url /_states',
  });
}

function newmanOf(settings: VerifySettings, cwd: string): NewmanOptions {
  const { timeoutRequest, timeoutScript, maxReplySize, maxStreamTime, sandbox, insecure, sslClientPassphrase } =
    settings;
  const files = [settings.sslClientCert, settings.sslClientKey, settings.sslExtraCaCerts];
  const [sslClientCert, sslClientKey, sslExtraCaCerts] = files.map((file) => file && resolve(cwd, file));
  const tls = { insecure, sslClientCert, sslClientKey, sslClientPassphrase, sslExtraCaCerts };
  return { timeoutRequest, timeoutScript, maxReplySize, maxStreamTime, sandbox, workingDir: cwd, ...tls };
}

async function transportOf(options: NewmanOptions): Promise<ConnectionOptions> {
  await checkFiles(options);
  const files = [options.sslClientCert, options.sslClientKey, options.sslExtraCaCerts];
  const [cert, key, extra] = await Promise.all(files.map((file) => (file ? readFile(file) : undefined)));
  return {
    timeoutMs: options.timeoutRequest ?? DEFAULT_TIMEOUT_MS,
    rejectUnauthorized: !options.insecure,
    ca: extra && [...rootCertificates, extra],
    cert,
    key,
    passphrase: options.sslClientPassphrase,
  };
}
