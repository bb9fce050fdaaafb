import { authVariable, credentialHelp } from '../../auth/index.js';
import { RABBITMQ_URL } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import type { Plan } from '../../plan/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';

const BROKER_HELP = "RabbitMQ's management API, with the user and the password";

/** The empty variables that a run fills, each with what belongs in it. */
export function placeholders(api: Api): { key: string; value: ''; description: string }[] {
  return [
    { key: BASE_URL_VARIABLE, value: '', description: 'the server to test, with its base path' },
    ...Object.entries(api.securitySchemes).map(([name, scheme]) => ({
      key: authVariable({ actor: 'default', scheme: name }),
      value: '' as const,
      description: credentialHelp(scheme),
    })),
  ];
}

/** The collection's front page: how to run it, then the spec's own words. */
export function describeCollection(plan: Plan, api: Api): string {
  const variables = new Map([
    ...plan.inputs.map(({ name }) => [name, name === RABBITMQ_URL ? BROKER_HELP : 'named in the overrides'] as const),
    ...placeholders(api).map(({ key, description }) => [key, description] as const),
  ]);
  const source = api.operations.length > 0 ? `version ${api.version} of the spec` : 'a test spec';
  const parts = [
    `Built by waybill from ${source}. Set these variables in an environment, then run the whole collection:`,
    [...variables].map(([name, help]) => `- \`${name}\`: ${help}`).join('\n'),
    api.description,
  ];
  return parts.filter(Boolean).join('\n\n');
}
