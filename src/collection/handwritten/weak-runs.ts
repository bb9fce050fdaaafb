// Ways in which a hand-written collection passes without having tested the provider. They show only in its results.
import type { Diagnostic } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import { isBuilt } from '../manifest.js';
import type { Collection } from '../types.js';

export function weakRunWarnings(journal: Journal, suites: { name: string; collection: Collection }[]): Diagnostic[] {
  const handWritten = suites.filter(({ collection }) => !isBuilt(collection)).map(({ name }) => name);
  const watched = journal.suites.filter(({ name }) => handWritten.includes(name));
  if (watched.length === 0) return [];
  const sent = new Map(watched.map(({ name }) => [name, { origins: new Set<string>(), isChecked: false }]));
  for (const { suite, role, request, reply, checks } of journal.results()) {
    const seen = sent.get(suite);
    if (!seen || role !== 'test' || !request || !reply) continue;
    seen.origins.add(originOf(request.url));
    seen.isChecked ||= checks.some(({ status }) => status !== 'skipped');
  }

  return watched.flatMap(({ name, baseUrl }): Diagnostic[] => {
    const { origins, isChecked } = sent.get(name) ?? {};
    if (!origins?.size) return [];
    const unchecked = {
      code: 'checks-nothing',
      message: `"${name}" ran no test, so it passes whatever the server answers`,
      hint: 'Add a pm.test for what it relies on.',
    };
    const otherServer = {
      code: 'base-url-unused',
      message: `No reply to "${name}" came from the base URL. Its requests went to ${[...origins].join(', ')}`,
      hint: 'A variable that you set, or one of its scripts, has chosen that server.',
    };
    const missedBaseUrl = baseUrl !== undefined && !origins.has(originOf(baseUrl));
    return [...(isChecked ? [] : [unchecked]), ...(missedBaseUrl ? [otherServer] : [])];
  });
}

function originOf(url: string): string {
  return URL.canParse(url) ? new URL(url).origin : url;
}
