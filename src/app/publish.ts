import { checkSchemes } from '../auth/index.js';
import { type ClientOptions, type Host, InputError } from '../core/index.js';
import {
  type PublishOutcome,
  type PublishSettings,
  type Shareable,
  connect,
  publishTo,
  readCronSchedule,
} from '../integrations/postman/index.js';
import { toShareable } from './shareable.js';
import { refuseUnplannedSafety } from './suites/index.js';

/** Reads all that it needs first, so that bad input is found before any write. */
export async function publishAll(
  apis: [PublishSettings, ...PublishSettings[]],
  host: Host,
  wait?: ClientOptions['wait'],
): Promise<PublishOutcome> {
  const [settings] = apis;
  const workspace = checkSettings(apis);
  const schedule = settings.monitor === undefined ? undefined : readCronSchedule(settings.monitor, settings.timezone);
  const postman = connect(host, wait);
  const shared: Shareable[] = [];
  for (const api of apis) shared.push(await toShareable(api, host, postman.key));
  const schemes = shared.flatMap((one) => one.schemes);
  for (const api of apis) checkSchemes(api, schemes);
  checkNames(shared);
  return publishTo({ postman, workspace, schedule }, shared, settings, host);
}

/** Refuses settings that cannot be published, and gives the id or name of the workspace. */
function checkSettings(apis: [PublishSettings, ...PublishSettings[]]): string {
  refuseUnplannedSafety(apis, 'Publish from the spec.');
  const workspace = apis[0].workspace?.trim();
  if (workspace) return workspace;
  throw new InputError({
    code: 'workspace-missing',
    message: 'There is no workspace to publish to',
    hint: 'Pass --workspace ID or NAME, or set "workspace" in waybill.yaml.',
  });
}

function checkNames(shared: Shareable[]): void {
  const names = shared.flatMap(({ collections }) => collections.map(({ info }) => info.name.trim()));
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice === undefined) return;
  const message = `Two of your collections are named "${twice}", and one would overwrite the other`;
  throw new InputError({ code: 'name-ambiguous', message, hint: 'Give each its own "info.name".' });
}
