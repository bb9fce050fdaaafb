// Puts steps in order: what folders share goes to Setup, and each folder makes its own record.
import { claim } from '../../core/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../runtime/index.js';
import type { Call } from '../call.js';
import type { ScenarioCalls } from '../calls.js';
import type { PlanContext } from '../dependencies.js';
import type { Folder, Plan } from '../types.js';
import type { CallGroup } from './groups.js';
import { Placer } from './placer.js';
import { type FolderOptions, type ResourceFolder, resourceFolder } from './resource-folder.js';
import { scenarioFolder, withCleanups } from './scenarios.js';
import { type LayoutContext, SetupSection } from './setup.js';
import { letReadsShare } from './shared-reads.js';
import { planTeardown } from './teardown.js';

interface Arrangement extends Pick<Plan, 'setup' | 'folders' | 'teardown'> {
  /** The calls that are not skipped. */
  sent: Call[];
}

interface Contents extends FolderOptions {
  groups: CallGroup[];
  scenarios: ScenarioCalls[];
  cleans?: string[];
}

export function arrange(context: PlanContext, contents: Contents): Arrangement {
  const { groups, scenarios, isChosen } = contents;
  const placer = new Placer(context);
  const setup = new SetupSection(context, placer);
  const layout: LayoutContext = { ...context, placer, setup };

  // Setup is filled first, so that no folder repeats a request that stands there.
  for (const call of context.calls.setup) setup.share(call);
  for (const group of groups) setup.shareNeedsOf(group, group.calls.filter(isChosen));

  const names = new Set([SETUP_FOLDER, TEARDOWN_FOLDER, ...groups.map(({ name }) => name)]);
  const folderOf = (group: CallGroup): ResourceFolder => resourceFolder(group, layout, contents);
  const usual = groups.filter(({ last }) => !last).map(folderOf);
  const ofScenarios = scenarios.map((parts) => scenarioFolder(parts, claim(names, parts.scenario.name, ' '), layout));
  const destructive = groups.filter(({ last }) => last).map(folderOf);
  const { cleanups, steps: teardown } = planTeardown(layout, contents);
  // This comes last, so that the variables which it adds take no name from those that are always used.
  letReadsShare(groups, layout);

  const withAccessTests = ({ accessTests, ...folder }: ResourceFolder): Folder => ({
    ...folder,
    steps: [...folder.steps, ...accessTests.flatMap((test) => withCleanups(test, cleanups).steps)],
  });
  const folders = [
    ...usual.map(withAccessTests),
    ...ofScenarios.map((folder) => withCleanups(folder, cleanups)),
    ...destructive.map(withAccessTests),
  ];
  return {
    setup: setup.steps,
    folders: folders.filter(({ steps }) => steps.length > 0),
    teardown,
    sent: placer.placed.filter(({ step }) => !step.skip).map(({ call }) => call),
  };
}
