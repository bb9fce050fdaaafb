import type { Host } from '../../core/index.js';
import { type Annotation, addToJobSummary, printAnnotations } from '../../report/index.js';
import type { Diff } from '../types.js';
import { type Standing, entriesOf, remarksOf, sentenceOf } from './entries.js';
import { renderMarkdown } from './markdown.js';

/** The annotations stand on the lines of the new spec, which is the one that a pull request shows. */
export async function reportToGitHub(diff: Diff, host: Host): Promise<void> {
  const annotations = (standing: Standing, label: string): Annotation[] =>
    entriesOf(diff, standing).map(({ changes, where }) => {
      const lines = changes.flatMap((change) => [
        sentenceOf(change),
        ...remarksOf(change).map((one) => one.join(': ')),
      ]);
      return {
        title: `${label}: ${changes[0].owner}`,
        lines: where ? [...lines, where] : lines,
        place: changes[0].new,
      };
    });
  const error = annotations('breaking', 'Breaking change');
  const warning = annotations('warning', 'May break');
  printAnnotations({ error, warning, notice: annotations('accepted', 'Accepted break') }, host);
  await addToJobSummary((room) => renderMarkdown(diff, room), host);
}
