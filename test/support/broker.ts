// A stand-in for the part of the Pact Broker's API that the official verifier and command line use.
import { createHash } from 'node:crypto';
import { createBrokerState } from './broker-state.js';
import { startServer } from './server.js';

export const BROKER_TOKEN = 'bt-93c1f07a5e2d';
export const BROKER_LOGIN = { PACT_BROKER_USERNAME: 'ci', PACT_BROKER_PASSWORD: 'pw-6d41 b8:e0' };

const ENVIRONMENTS = ['test', 'production'];
const BRANCH_KEYS = ['mainBranch', 'matchingBranch', 'branch', 'tag', 'latest'];
const LIVE_KEYS = ['deployed', 'released', 'deployedOrReleased', 'environment'];
const AUTHORIZATIONS = [`Bearer ${BROKER_TOKEN}`, `Basic ${btoa(Object.values(BROKER_LOGIN).join(':'))}`];

const hal = (json, status = 200) => ({ status, json, headers: { 'content-type': 'application/hal+json' } });
const invalid = (field, text) => hal({ errors: { [field]: [text] } }, 400);
const NOT_FOUND = hal({ error: 'The requested document was not found on this server.' }, 404);

function faultOfSelector(selector, { providerVersionBranch }) {
  const [byBranch, byLife] = [BRANCH_KEYS, LIVE_KEYS].map((keys) => keys.some((key) => key in selector));
  if (byBranch === byLife) return 'must name either a branch or a deployment';
  if (Object.values(selector).includes(false)) return 'takes only true for a flag';
  if (selector.matchingBranch && !providerVersionBranch) return 'needs providerVersionBranch for matchingBranch';
  if (selector.environment && !ENVIRONMENTS.includes(selector.environment)) return 'names an unknown environment';
}

/**
 * The result has the state of broker-state.ts, to seed (`publish`, `verify`, `deploy`) and to inspect (`pacts`,
 * `verifications`, `deployments`, `versions`), and `env`, the variables that reach it. `spoil(call, request)` may give
 * a reply in place of the broker's; the calls are the first words of the routes below.
 */
export async function startBroker({ spoil = () => undefined, prefix = '' } = {}) {
  const state = createBrokerState();
  const href = (parts, ...values) => server.url + prefix + String.raw(parts, ...values.map(encodeURIComponent));
  const link = (address, more) => ({
    href: address,
    title: 'Link',
    ...(/\{/.test(address) && { templated: true }),
    ...more,
  });
  const pactUrl = ({ provider, consumer, sha, pending, wip }) =>
    href`/pacts/provider/${provider}/consumer/${consumer}/pact-version/${sha}/metadata/${btoa(`p=${pending}&w=${wip}`)}`;
  const pactAt = (provider, consumer, sha) =>
    state.pacts.find((pact) => pact.provider === provider && pact.consumer === consumer && pact.sha === sha);

  function toListed(pact) {
    const why = `${pact.consumer} ${pact.version}${pact.wip ? ' (work in progress)' : ''}`;
    const notices = [
      { when: 'before_verification', text: `The pact is verified because it is that of ${why}.` },
      ...(pact.pending ? [{ when: 'before_verification', text: 'This pact is in pending state.' }] : []),
      ...[true, false].flatMap((success) =>
        [true, false].map((published) => ({
          when: `after_verification:success_${success}_published_${published}`,
          text: `The pact ${success ? 'passed' : 'failed'}, which was ${published ? '' : 'not '}published.`,
        })),
      ),
    ];
    return {
      shortDescription: why,
      verificationProperties: { pending: pact.pending, wip: pact.wip, notices },
      _links: {
        self: { href: pactUrl(pact), name: `Pact between ${pact.consumer} (${pact.version}) and ${pact.provider}` },
      },
    };
  }

  const routes = {
    'index GET /': () =>
      hal({
        _links: {
          self: link(href`/`),
          'pb:publish-contracts': link(href`/contracts/publish`),
          'pb:environments': link(href`/environments`),
          'pb:pacticipant': link(href`/pacticipants/{pacticipant}`),
          'pb:pacticipant-version': link(href`/pacticipants/{pacticipant}/versions/{version}`),
          'pb:pacticipant-version-tag': link(href`/pacticipants/{pacticipant}/versions/{version}/tags/{tag}`),
          'pb:pacticipant-branch-version': link(href`/pacticipants/{pacticipant}/branches/{branch}/versions/{version}`),
          'pb:provider-pacts-for-verification': link(href`/pacts/provider/{provider}/for-verification`),
        },
      }),

    'publish POST /contracts/publish'({ json }) {
      const { pacticipantName: name, pacticipantVersionNumber: version, branch = null, tags, contracts } = json;
      if (!name || !version || !contracts?.length) return invalid('contracts', 'is missing, or its version is');
      const texts = contracts.map(({ content }) => Buffer.from(content, 'base64').toString());
      const names = [...contracts.map((one) => one.consumerName), ...texts.map((one) => JSON.parse(one).consumer.name)];
      if (names.some((other) => other !== name)) return invalid('contracts', 'name another consumer');
      if (texts.some((text) => state.conflicts(text, version))) {
        const text = `Cannot change the content of the pact for ${name} version ${version}.`;
        return hal({ notices: [{ type: 'error', text }], errors: { contracts: [text] } }, 409);
      }
      const published = texts.map((text) => state.publish(text, { version, branch, tags: tags ?? [] }));
      const notices = published.map(({ provider }) => ({
        type: 'success',
        text: `Pact published for ${name} version ${version} and provider ${provider}.`,
      }));
      const [pacticipant, ofVersion] = [href`/pacticipants/${name}`, href`/pacticipants/${name}/versions/${version}`];
      return hal({
        notices,
        logs: notices.map(({ text }) => ({ level: 'info', message: text })),
        _embedded: {
          pacticipant: { name, _links: { self: { href: pacticipant } } },
          version: { number: version, _links: { self: link(ofVersion, { name: version }) } },
        },
        _links: {
          'pb:pacticipant': link(pacticipant, { name }),
          'pb:pacticipant-version': link(ofVersion, { name: version }),
          'pb:pacticipant-version-tags': [],
          'pb:contracts': published.map((pact) => link(pactUrl(pact), { name: `Pact with ${pact.provider}` })),
        },
      });
    },

    'provider GET /pacts/provider/*/for-verification': (_, provider) =>
      state.knows(provider)
        ? hal({ _embedded: { pacts: [] }, _links: { self: link(href`/pacts/provider/${provider}/for-verification`) } })
        : NOT_FOUND,

    'select POST /pacts/provider/*/for-verification'({ json }, provider) {
      if (!state.knows(provider)) return NOT_FOUND;
      const fault = json.consumerVersionSelectors?.map((selector) => faultOfSelector(selector, json)).find(Boolean);
      if (fault) return invalid('consumerVersionSelectors', fault);
      const since = json.includeWipPactsSince;
      if (since && Number.isNaN(Date.parse(since))) return invalid('includeWipPactsSince', 'must be a date');
      return hal({ _embedded: { pacts: state.forVerification(provider, json).map(toListed) }, _links: {} });
    },

    'pact GET /pacts/provider/*/consumer/*/pact-version/*(?:/metadata/[^/]+)?'({ path }, ...names) {
      const pact = pactAt(...names);
      if (!pact) return NOT_FOUND;
      // Numbers are kept as they were written: a matcher tells 1.0 from 1.
      const content = JSON.parse(
        pact.text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*)/g, (all, number) => (number ? `"#n${number}"` : all)),
      );
      for (const one of [...(content.interactions ?? []), ...(content.messages ?? [])]) {
        one._id = createHash('sha1').update(JSON.stringify(one)).digest('hex');
      }
      content._links = {
        self: link(server.url + path),
        'pb:consumer': link(href`/pacticipants/${pact.consumer}`, { name: pact.consumer }),
        'pb:provider': link(href`/pacticipants/${pact.provider}`, { name: pact.provider }),
        'pb:publish-verification-results': link(`${server.url}${path}/verification-results`),
      };
      return { headers: hal().headers, body: JSON.stringify(content).replace(/"#n([^"]+)"/g, '$1') };
    },

    'results POST /pacts/provider/*/consumer/*/pact-version/*(?:/metadata/[^/]+)?/verification-results'(
      { json },
      ...names
    ) {
      const { success, providerApplicationVersion: version } = json;
      if (!pactAt(...names)) return NOT_FOUND;
      if (typeof success !== 'boolean' || !version) return invalid('success', 'and the version are required');
      state.verify(pactAt(...names), { version, success, body: json });
      return hal({ success, providerApplicationVersion: version, _links: {} }, 201);
    },

    'pacticipant GET /pacticipants/*': (_, name) =>
      state.knows(name)
        ? hal({
            name,
            _links: {
              'pb:branch-version': link(href`/pacticipants/${name}/branches/{branch}/versions/{version}`),
              'pb:version-tag': link(href`/pacticipants/${name}/versions/{version}/tags/{tag}`),
            },
          })
        : NOT_FOUND,
    'branch PUT /pacticipants/*/branches/*/versions/*': (_, name, branch, number) =>
      hal(state.addVersion(name, number, { branch })),
    'tag PUT /pacticipants/*/versions/*/tags/*': (_, name, number, tag) =>
      hal(state.addVersion(name, number, { tags: [tag] }), 201),

    'version GET /pacticipants/*/versions/*'(_, name, number) {
      if (!state.findVersion(name, number)) return NOT_FOUND;
      const links = (kind) =>
        ENVIRONMENTS.map((one) =>
          link(href`/pacticipants/${name}/versions/${number}/${kind}-versions/environment/uuid-${one}`, { name: one }),
        );
      return hal({
        number,
        _links: { 'pb:record-deployment': links('deployed'), 'pb:record-release': links('released') },
      });
    },

    'deploy POST /pacticipants/*/versions/*/(deployed|released)-versions/environment/uuid-*'(
      { json },
      name,
      number,
      kind,
      environment,
    ) {
      if (!state.findVersion(name, number) || !ENVIRONMENTS.includes(environment)) return NOT_FOUND;
      const [instance, released] = [json?.applicationInstance, kind === 'released'];
      state.deploy(name, number, environment, { instance, released });
      const live = released ? { currentlySupported: true } : { currentlyDeployed: true };
      return hal({ uuid: `uuid-${state.deployments.length}`, ...live, applicationInstance: instance, _links: {} }, 201);
    },

    'environments GET /environments': () =>
      hal({
        _embedded: {
          environments: ENVIRONMENTS.map((name) => ({
            uuid: `uuid-${name}`,
            name,
            displayName: name,
            production: name === 'production',
          })),
        },
      }),

    'matrix GET /matrix'({ query }) {
      const [name, version, environment] = ['q[][pacticipant]', 'q[][version]', 'environment'].map((key) =>
        query.get(key),
      );
      if (!state.knows(name)) return hal({ errors: [`Pacticipant ${name} not found`] }, 400);
      if (!ENVIRONMENTS.includes(environment)) return hal({ errors: [`Environment ${environment} not found`] }, 400);
      // A query that lost its version is answered all the same: for the newest one.
      const number = version ?? state.versions.findLast((one) => one.name === name)?.number;
      const rows = state.matrix(name, number, environment);
      const [success, failed, unknown] = [true, false, undefined].map(
        (is) => rows.filter((row) => row.success === is).length,
      );
      const [deployable, reason] = [
        !state.findVersion(name, number) && [
          false,
          `No pacts or verifications have been published for version ${number} of ${name}`,
        ],
        failed > 0 && [false, 'One or more verifications have failed'],
        unknown > 0 && [null, 'A pact has not been verified by the version in that environment'],
        success > 0 && [true, 'All required verification results are published and successful'],
        [true, 'There are no missing dependencies'],
      ].find(Boolean);
      return hal({
        summary: { deployable, reason, success, failed, unknown },
        notices: [{ type: deployable ? 'success' : 'error', text: reason }],
        matrix: rows.map(({ pact, providerVersion, success }) => ({
          consumer: { name: pact.consumer, version: { number: pact.version } },
          provider: { name: pact.provider, version: providerVersion ? { number: providerVersion } : null },
          pact: { _links: { self: { href: pactUrl(pact) } } },
          verificationResult:
            success === undefined
              ? null
              : { success, _links: { self: { href: `${pactUrl(pact)}/verification-results/1` } } },
        })),
      });
    },
  };

  const calls = [];
  const server = await startServer(async (request) => {
    if (!AUTHORIZATIONS.includes(request.headers.authorization)) return hal({ error: 'Unauthorized' }, 401);
    for (const [route, answer] of Object.entries(routes)) {
      const [call, method, pattern] = route.split(' ');
      const path = new RegExp(`^${prefix}${pattern === '/' ? '/?' : pattern.replaceAll('*', '([^/]+)')}$`);
      const names = method === request.method && path.exec(request.path)?.slice(1);
      if (!names) continue;
      calls.push(call);
      return (await spoil(call, request)) ?? answer(request, ...names.map(decodeURIComponent));
    }
    return NOT_FOUND;
  });
  const url = server.url + prefix;
  return {
    ...server,
    ...state,
    url,
    calls,
    pactUrl,
    env: { PACT_BROKER_BASE_URL: url, PACT_BROKER_TOKEN: BROKER_TOKEN },
  };
}
