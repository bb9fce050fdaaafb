import { expect, it } from 'vitest';
import { readTestRailSettings } from '../../../src/integrations/tms/testrail/settings.js';
import { readXraySettings } from '../../../src/integrations/tms/xray/settings.js';

const contextOf = (env, more) => ({ host: { env }, options: {}, ...more });
const testRail = { TESTRAIL_DOMAIN: 'acme.testrail.io', TESTRAIL_PROJECTID: 'P1' };
const xrayServer = { XRAY_FLAVOR: 'server', XRAY_JIRA_URL: 'jira.example.com', XRAY_PROJECT: 'shop' };

it('lets an option beat its variable', () => {
  const context = contextOf({ ...testRail, TESTRAIL_RUNID: '1' }, { options: { runId: 'R2' }, dryRun: true });
  expect(readTestRailSettings(context).runId).toBe(2);
});

it('names every missing credential, except in a dry run', () => {
  expect(() => readTestRailSettings(contextOf(testRail))).toThrow(/needs a user[^]*needs an API key/);
  expect(readTestRailSettings(contextOf(testRail, { dryRun: true })).apiKey).toBe('');
});

it("ignores the settings of Xray's other flavor", () => {
  const env = { ...xrayServer, XRAY_TOKEN: 'tok', XRAY_CLIENT_SECRET: 'two words' };
  expect(readXraySettings(contextOf(env)).token).toBe('tok');
});

it('asks for a password in place of the token once an Xray user is given', () => {
  expect(() => readXraySettings(contextOf(xrayServer))).toThrow(/^Xray needs a token/);
  expect(() => readXraySettings(contextOf({ ...xrayServer, XRAY_USERNAME: 'ci' }))).toThrow(/^Xray needs a password/);
});
