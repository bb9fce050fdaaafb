import { flagOf } from '../../../../config/index.js';
import {
  type Diagnostic,
  type Host,
  InputError,
  ServiceError,
  didYouMean,
  shortDigest,
  stringifyJson,
} from '../../../../core/index.js';
import { declaredBreak } from '../../breaking.js';
import { type BrokerClient, asCredentialsError, brokerOf, connectBroker } from '../../broker/index.js';
import { readPacts } from '../../files.js';
import type { VerifySettings } from '../../options.js';
import type { Pact } from '../../parse.js';
import { type Revision, revisionOf } from '../../revision.js';
import { type ChosenPact, fetchPact, fetchPacts, pactQueryOf } from './broker.js';

export interface ChosenPacts {
  pacts: ChosenPact[];
  revision: Revision;
  /** Absent if no pact came from a broker. */
  client?: BrokerClient;
  /** What declares a planned breaking change. */
  breaking?: string;
  secrets: string[];
  warnings: Diagnostic[];
}

/** The pacts of `--pact`, or else the broker's: never both, and never none. */
export async function choosePacts(settings: VerifySettings, host: Host): Promise<ChosenPacts> {
  const consumer = settings.consumer ?? (host.env.PACT_CONSUMER?.trim() || undefined);
  const providers = [...new Set(settings.provider)];
  const revision = await revisionOf(settings, host);
  const breaking = await declaredBreak(settings, revision, host);
  const locations = settings.pact ?? [];
  const isLocal = locations.length > 0 && !locations.some((location) => /^https?:/i.test(location));
  const broker = isLocal ? undefined : brokerOf(settings, host.env);
  const client = broker && connectBroker(broker, host.err);

  const found: ChosenPact[] = [];
  try {
    if (locations.length > 0) {
      // A webhook names the pact that has changed by its URL.
      const hosted = locations.filter((location) => broker && location.startsWith(`${broker.url}/`));
      const files = locations.filter((location) => !hosted.includes(location));
      if (files.length > 0) found.push(...(await readPacts(files, host.cwd)).map((pact) => ({ pact, notices: [] })));
      for (const url of hosted) found.push(await fetchPact(client as BrokerClient, url));
    } else if (client && providers.length > 0) {
      const query = pactQueryOf({ ...settings, consumer, branch: revision.branch, isBreaking: !!breaking });
      for (const provider of providers) found.push(...(await fetchPacts(client, provider, query)));
    } else {
      const hint = client
        ? 'Name the provider whose pacts the broker is to give: --provider NAME.'
        : 'Give --pact PATH, or set PACT_BROKER_BASE_URL and give --provider NAME.';
      throw new InputError({ code: 'no-pact', message: 'No pact is named', hint });
    }
  } catch (error) {
    const failure = asCredentialsError(error);
    if (!(failure instanceof ServiceError)) throw failure;
    const hint = "Check the broker's URL, or try again later. Nothing was verified.";
    throw new InputError({ code: 'broker-unavailable', message: failure.message, hint });
  }

  // The broker adds work in progress whatever the selectors say, and takes names in any case.
  const isNamed = (name: string, names: string[]): boolean =>
    names.length === 0 || names.some((one) => one.toLowerCase() === name.toLowerCase());
  const consumers = consumer ? [consumer] : [];
  const pacts = found.filter(({ pact }) => isNamed(pact.provider, providers) && isNamed(pact.consumer, consumers));
  const wanted = (names: string[]): string =>
    `${consumer ? ` of "${consumer}"` : ''}${names.length > 0 ? ` with "${names.join('" or "')}"` : ''}`;
  if (pacts.length === 0) {
    const onBranch = breaking && locations.length === 0 ? ` on the branch "${revision.branch}"` : '';
    const message = `There is no pact${wanted(providers)}${onBranch}, so nothing would be verified`;
    const hint = onBranch
      ? 'A planned breaking change is verified against the consumer branch of the same name. Publish its pact first.'
      : noPactHint([...consumers, ...providers], found);
    throw new InputError({ code: 'no-pact', message, hint });
  }
  const withoutPact = providers.filter((name) => !pacts.some(({ pact }) => isNamed(pact.provider, [name])));
  const toleratedBecause = breaking && revision.isMain ? `a breaking change is declared by ${breaking}` : undefined;
  return {
    pacts: pacts.map((one) => ({ ...one, tolerated: one.tolerated ?? toleratedBecause })),
    revision,
    client: pacts.some(({ links }) => links) ? client : undefined,
    breaking,
    secrets: broker?.secrets ?? [],
    warnings: [
      ...withoutPact.map((name) => ({ code: 'no-pact', message: `There is no pact${wanted([name])}` })),
      ...(isLocal ? brokerNotAskedWarnings(settings, host.env) : []),
    ],
  };
}

/** A `pact` that waybill.yaml sets for `pact check` would silently take the broker's place. */
function brokerNotAskedWarnings(settings: VerifySettings, env: Host['env']): Diagnostic[] {
  const place = settings.placeOf('pact');
  const flags = (['selector', 'pending', 'wipSince'] as const).filter(
    (name) => settings[name] && !settings.placeOf(name),
  );
  if (flags.length === 0 && !(place && (settings.brokerUrl || env.PACT_BROKER_BASE_URL))) return [];
  const ignored = flags.length > 0 ? `, and ${flags.map(flagOf).join(' and ')} had no effect` : '';
  const message = `Pact files are named, so the broker is not asked${ignored}`;
  const hint = `To verify the broker's pacts, remove ${place ? '"pact" here' : '--pact'}.`;
  return [{ code: 'broker-not-asked', message, place, hint }];
}

function noPactHint(names: string[], found: ChosenPact[]): string {
  if (found.length === 0) return "Check the selectors, and that a consumer's main branch has published its pact.";
  const known = found.flatMap(({ pact }) => [pact.consumer, pact.provider]);
  const pairs = new Set(found.map(({ pact }) => `${pact.consumer} with ${pact.provider}`));
  const nearest = names.filter((name) => !known.includes(name)).map((name) => didYouMean(name, known));
  return nearest.find(Boolean) ?? `There are pacts of ${[...pairs].join(', ')}.`;
}

/** A digest that is the same for a pact from a file and from a broker. */
export function fingerprintOf({ consumer, provider, interactions }: Pact): string {
  const content = [consumer, provider, interactions.map(({ raw }) => ({ ...raw, _id: undefined }))];
  return shortDigest(stringifyJson(content));
}

/** A suite is named after its consumer. The provider and a label are added only if names would collide. */
export function suiteNames(pacts: ChosenPact[]): string[] {
  const hasProviders = new Set(pacts.map(({ pact }) => pact.provider)).size > 1;
  const plain = pacts.map(({ pact }) => (hasProviders ? `${pact.consumer} → ${pact.provider}` : pact.consumer));
  return pacts.map(({ pact, label = pact.source.name }, at) => {
    const name = plain[at] as string;
    return plain.indexOf(name) === plain.lastIndexOf(name) ? name : `${name} (${label})`;
  });
}
