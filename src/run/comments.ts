// Comments in a test script that link the test to a test management system.
import { type Item, scriptText } from '../collection/index.js';
import type { CaseIds } from '../model/index.js';

const CASE_COMMENT = /(?:^|[\s;])\/\/\s*(case|qase(?: +\w+)?|testrail|xray)\s*:(.*)/i;
const PARAMETERS_COMMENT = /(?:^|[\s;])\/\/\s*qase\.parameters\s*:(.*)/i;
const CASE_ID = /^(?:[a-z][\w]*-?)?\d+$/i;

type Scripted = Pick<Item, 'event'>;

/** The ids in comments such as `// qase: 10, 11`. They end where prose begins. */
export function casesOf(item: Scripted): CaseIds {
  const cases: CaseIds = {};
  for (const line of testLines(item)) {
    const [, label = '', list = ''] = CASE_COMMENT.exec(line) ?? [];
    const words = wordsOf(list);
    const prose = words.findIndex((word) => !CASE_ID.test(word));
    const ids = prose < 0 ? words : words.slice(0, prose);
    const system = label.replace(/^\w+/, (name) => name.toLowerCase()).replace(/ +/, ' ');
    if (ids.length > 0) cases[system] = [...new Set([...(cases[system] ?? []), ...ids])];
  }
  return cases;
}

/** The columns that `// qase.parameters: userId, user.name` asks to report. */
export function reportedColumnsOf(item: Scripted): string[] {
  const lists = testLines(item).map((line) => PARAMETERS_COMMENT.exec(line)?.[1] ?? '');
  return lists.flatMap((list) => list.split(',').map((name) => name.trim())).filter(Boolean);
}

function testLines({ event }: Scripted): string[] {
  const scripts = (event ?? []).filter(({ listen, disabled }) => listen === 'test' && !disabled);
  return scripts.flatMap((one) => scriptText(one).split(/\r\n?|\n/));
}

function wordsOf(list: string): string[] {
  return list.split(/[\s,;]+/).filter(Boolean);
}
