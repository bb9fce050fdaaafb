import type { Json } from '../core/index.js';
import { Expected, type Kind, text, texts } from './kinds.js';
import type { Options } from './option.js';

function readManagementUrl(raw: Json): string {
  const url = typeof raw === 'string' ? URL.parse(raw.trim()) : null;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Expected("the address of RabbitMQ's management API, not of AMQP: http://USER:PASSWORD@HOST:15672");
  }
  // With a bare / or # in the password, a part of it would be taken for the host.
  if (`${url.pathname}${url.search}${url.hash}`.includes('@') || url.search) {
    throw new Expected('a URL without a query, and with any /, ? or # in its password percent-encoded');
  }
  url.hash = '';
  return url.href.replace(/(?<=[^/])(\/api)?\/*$/, '');
}

const managementUrl: Kind<string> = { ...text, read: readManagementUrl };

/** Tests that are written without OpenAPI, and the broker that messages go through. */
export const testSpecOptions = {
  tests: {
    kind: texts,
    scope: 'api',
    path: true,
    value: 'FILE',
    describe: 'A YAML file of contract tests; needs no --spec',
  },
  rabbitmqUrl: {
    kind: managementUrl,
    scope: 'api',
    value: 'URL',
    describe: "RabbitMQ's management API, as http://USER:PASSWORD@HOST:15672",
  },
  rabbitmqVhost: { kind: text, scope: 'api', value: 'NAME', describe: "RabbitMQ's virtual host, if not /" },
} satisfies Options;
