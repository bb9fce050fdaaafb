// Keeps the sample API running: node examples/sample-api/serve.js [--port 4010] [--drift] [--picky]

import { parseArgs } from 'node:util';
import { ACCOUNT, READER } from './market.js';
import { startSampleApi } from './server.js';

const { values } = parseArgs({
  options: { port: { type: 'string', default: '4010' }, drift: { type: 'boolean' }, picky: { type: 'boolean' } },
});
const { url } = await startSampleApi({ port: Number(values.port), drift: values.drift, picky: values.picky });
const names = `${ACCOUNT.username} or ${READER.username}`;
console.log(`The sample API is at ${url}. Log in as ${names} with the password ${ACCOUNT.password}.`);
