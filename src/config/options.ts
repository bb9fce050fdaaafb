// The options that several commands and the library share. An option of one command is declared in that command's file.
// After a change, `npm run reference` rewrites schemas/config.schema.json and the tables in docs/commands.md.
import { PROBE_KINDS } from '../model/index.js';
import { duration } from './duration.js';
import {
  commaWords,
  credentials,
  headers,
  integer,
  percent,
  probeKinds,
  rabbitmqAddress,
  replySize,
  reporterSettings,
  requestRate,
  shardNumber,
  text,
  texts,
  toggle,
  variables,
} from './kinds.js';
import type { Options } from './option.js';

/** Every command has these. They choose where the other settings come from. */
export const configOptions = {
  config: { kind: text, value: 'FILE', scope: 'none', describe: 'The settings file, if not ./waybill.yaml' },
  environment: {
    kind: text,
    alias: 'e',
    value: 'NAME|FILE',
    scope: 'top',
    describe: 'An environment of waybill.yaml, a Postman environment file or a .env file',
  },
} satisfies Options;

const MAX_LANES = 64;

const perApi = { scope: 'api' } as const;
const file = { kind: text, value: 'FILE', path: true } as const;

/** Tests that are written without OpenAPI, and the broker that their messages go through. */
export const testSpecOptions = {
  tests: { ...file, ...perApi, kind: texts, describe: 'A YAML file of contract tests; needs no --spec' },
  rabbitmqUrl: {
    kind: rabbitmqAddress,
    ...perApi,
    value: 'URL',
    describe: "RabbitMQ's management API, as http://USER:PASSWORD@HOST:15672",
  },
  rabbitmqVhost: { kind: text, ...perApi, value: 'NAME', describe: "RabbitMQ's virtual host, if not /" },
} satisfies Options;

/** What a collection is made from. */
export const suiteOptions = {
  ...configOptions,
  api: { kind: commaWords, value: 'NAME', scope: 'top', describe: 'Only this entry of `apis` in waybill.yaml' },
  spec: { ...file, ...perApi, value: 'FILE|URL', describe: 'The OpenAPI or Swagger document' },
  specHeader: { kind: headers, ...perApi, value: '"K: v"', describe: 'A header for fetching the spec' },
  overlay: { ...file, ...perApi, kind: texts, value: 'FILE|URL', describe: 'An OpenAPI Overlay to apply to the spec' },
  collection: { ...file, ...perApi, kind: texts, value: 'PATH', describe: 'A Postman collection, or a folder of them' },
  ...testSpecOptions,
  overrides: { ...file, ...perApi, kind: texts, value: 'PATH', describe: 'An overrides file, or a folder of them' },
  portmanConfig: { ...file, ...perApi, describe: 'Build with Portman and this config' },
  portmanOptions: { ...file, ...perApi, describe: "Portman's options file, for its filter and Postman config" },
  only: { kind: texts, ...perApi, value: 'SELECTOR', describe: 'Only these operations or tags, and what they need' },
  exclude: { kind: texts, ...perApi, value: 'SELECTOR', describe: 'Leave out these operations or tags' },
  readOnly: { kind: toggle, describe: 'Send no write, beyond your own setup and teardown' },
  reversible: { kind: toggle, ...perApi, describe: 'Send only writes that the run can undo, or that you name' },
  disposable: { kind: toggle, ...perApi, describe: 'The target is a throwaway: send destructive operations too' },
  strict: { kind: toggle, ...perApi, describe: 'Fail a reply with a field that the spec does not declare' },
  probes: {
    kind: probeKinds,
    ...perApi,
    value: 'KINDS',
    bare: 'all',
    describe: `Send probes too: ${PROBE_KINDS.join(', ')}, all or none`,
  },
  probeLimit: {
    kind: integer(1),
    ...perApi,
    value: 'N',
    describe: 'The most probes of one kind for one operation (20 if not set)',
  },
} satisfies Options;

export const buildOptions = {
  ...suiteOptions,
  out: { ...file, ...perApi, alias: 'o', describe: 'Where to write the collection' },
} satisfies Options;

/** The server under test, and what a collection needs to talk to it. */
export const targetOptions = {
  baseUrl: { kind: text, ...perApi, value: 'URL', describe: 'The server to test, base path included' },
  envVar: { kind: variables, ...perApi, value: 'NAME=VALUE', describe: 'A variable of the collection' },
  header: { kind: headers, ...perApi, value: '"K: v"', describe: 'A header for every request' },
  auth: { kind: credentials, ...perApi, value: 'SCHEME=VALUE', describe: 'The credential of a security scheme' },
} satisfies Options;

export const reportOptions = {
  ...configOptions,
  reporters: {
    kind: commaWords,
    alias: 'r',
    value: 'NAMES',
    default: ['cli', 'json', 'junit'],
    describe: 'Reports and destinations, separated by commas',
  },
  reporterOptions: {
    kind: reporterSettings,
    path: /\.export$/,
    spelling: '--reporter-NAME-OPTION [VALUE]',
    describe: 'An option of one reporter',
    isUsed: ({ reporters }, key) => (reporters as string[]).some((name) => key.startsWith(`${name}.`)),
  },
  reportDir: { ...file, value: 'DIR', default: 'waybill-report', describe: 'The folder for the journal and reports' },
  minCoverage: { kind: percent, value: 'PERCENT', describe: "Fail if fewer of the spec's operations were exercised" },
  baseline: { ...file, describe: 'Known failures, which do not fail the run' },
  updateBaseline: { kind: toggle, scope: 'none', describe: "Write this run's failures to the --baseline file" },
  observed: { ...file, describe: 'The fields and tests of earlier runs; fail if one is gone' },
  updateObserved: { kind: toggle, scope: 'none', describe: "Write this run's fields and tests to the --observed file" },
} satisfies Options;

/** All but `maxReplySize`, `maxStreamTime` and `sandbox` have the names and meanings of Newman's flags. */
export const newmanOptions = {
  bail: { kind: toggle, describe: 'Stop at the first failure; teardown still runs' },
  folder: { kind: texts, value: 'NAME', describe: 'Only this folder or request of the collection' },
  iterationData: { ...file, alias: 'd', describe: 'A CSV or JSON file with a row for each iteration' },
  iterationCount: { kind: integer(1), alias: 'n', value: 'N', describe: 'How many times to run the collection' },
  globals: { ...file, alias: 'g', describe: 'A Postman globals file' },
  globalVar: { kind: variables, value: 'NAME=VALUE', describe: 'A global variable' },
  timeoutRequest: { kind: integer(0), value: 'MS', describe: 'How long to wait for a reply; 0 means no limit' },
  timeoutScript: { kind: integer(0), value: 'MS', describe: 'How long a script may run; 0 means no limit' },
  delayRequest: { kind: integer(0), value: 'MS', describe: 'A pause before each request' },
  ignoreRedirects: { kind: toggle, describe: 'Do not follow redirects in a hand-written collection either' },
  cookieJar: { ...file, describe: 'Cookies to start with, as Newman exports them' },
  workingDir: { ...file, value: 'DIR', describe: 'The folder that uploaded files are read from' },
  insecure: { kind: toggle, alias: 'k', describe: "Do not check the server's certificate" },
  sslClientCert: { ...file, describe: 'A client certificate (PEM)' },
  sslClientKey: { ...file, describe: 'The private key of the client certificate' },
  sslClientPassphrase: { kind: text, value: 'TEXT', describe: 'The passphrase of --ssl-client-key' },
  sslClientCertList: { ...file, describe: 'Client certificates by URL (JSON)' },
  sslExtraCaCerts: { ...file, describe: 'More certificate authorities to trust (PEM)' },
  maxReplySize: { kind: replySize, value: 'SIZE', describe: 'Refuse a larger reply, once unpacked (64MB if not set)' },
  maxStreamTime: {
    kind: integer(0),
    value: 'MS',
    describe: 'When to cut off a stream (5000 for a GET, else 10000, if not set); 0 means never',
  },
  sandbox: { kind: toggle, describe: "Run waybill's own scripts in Postman's sandbox too, which is slower" },
} satisfies Options;

export const runOptions = {
  ...suiteOptions,
  workspace: { kind: text, value: 'ID|NAME', isSource: true, describe: "Run this Postman workspace's collections" },
  ...targetOptions,
  ...reportOptions,
  ...newmanOptions,
  concurrency: { kind: integer(1, MAX_LANES), value: 'N', default: 1, describe: 'Run this many folders side by side' },
  maxWait: {
    kind: duration,
    value: 'TIME',
    describe: 'How long to wait after a 202, and in teardown (30s if not set)',
  },
  rate: { kind: requestRate, value: 'N', describe: 'Send at most this many requests a second, over all lanes' },
  shard: {
    kind: shardNumber,
    value: 'I/N',
    describe: 'Run only this share of the folders; "report" merges the shares',
  },
  independentFolders: {
    kind: toggle,
    describe: 'The top-level folders of a hand-written collection may run in lanes and shards',
  },
} satisfies Options;

const {
  collection: _collection,
  workspace: _workspace,
  portmanConfig: _config,
  portmanOptions: _options,
  shard: _shard,
  independentFolders: _independent,
  ...specRunOptions
} = runOptions;

/** It plays a plan, so it takes no collection and no shard. */
export const learnOptions = {
  ...specRunOptions,
  out: { ...file, scope: 'none', alias: 'o', describe: 'Where to write the overrides, if not where they are already' },
  learnTries: { kind: integer(1), value: 'N', default: 20, describe: 'The most tries for one operation' },
  learnBudget: { kind: integer(1), value: 'N', default: 20_000, describe: 'The most requests before the closing run' },
} satisfies Options;

const { bail: _bail, folder: _folder, iterationCount: _count, ...connectionOptions } = newmanOptions;

/** What it takes to reach the server as `run` did. */
export const cleanupOptions = {
  ...suiteOptions,
  ...targetOptions,
  ...connectionOptions,
  maxWait: runOptions.maxWait,
  rate: runOptions.rate,
  forget: { kind: toggle, scope: 'none', describe: 'Delete nothing, and empty the list of what is left' },
} satisfies Options;
