// A spec that requires no field lets a server pass that sends none.
import { type Diagnostic, bodyKind, successStatuses } from '../../core/index.js';
import type { Suite } from '../../journal/index.js';
import type { Api } from '../../openapi/index.js';
import { type Schema, type Schemas, createValidator, flatten } from '../../schema/index.js';

/** Fewer JSON replies than this say little about a spec. */
const LEAST_REPLIES = 3;

/** At most one, however many suites the run has. */
export function looseSpecWarnings(suites: (Pick<Suite, 'spec'> & { api?: Api })[]): Diagnostic[] {
  for (const { api, spec } of suites) {
    if (!api || !spec) continue;
    const replies = jsonRepliesOf(api);
    const loose = replies.filter((schema) => takesEmptyRecord(schema, api.schemas)).length;
    if (replies.length < LEAST_REPLIES || loose * 2 <= replies.length) continue;
    return [
      {
        code: 'loose-spec',
        message: `{} would satisfy ${loose} of the spec's ${replies.length} JSON replies, so a server that drops their fields still passes`,
        place: { file: spec.file },
        hint: 'To catch that, run once with --observed waybill-observed.json --update-observed, and then with --observed.',
      },
    ];
  }
  return [];
}

/** For a list, as its item. */
function takesEmptyRecord(reply: Schema, schemas: Schemas): boolean {
  const schema = flatten(reply, schemas).items ?? reply;
  // This settles most replies of a strict spec, and costs far less than to judge them.
  if (flatten(schema, schemas).required?.length) return false;
  return createValidator(schemas).validate({}, schema, 'reply').length === 0;
}

/** The schema of each success that is JSON. */
function jsonRepliesOf({ operations }: Api): Schema[] {
  return operations.flatMap(({ replies }) =>
    successStatuses(Object.keys(replies)).flatMap((status) => {
      const media = replies[status]?.content.find(({ mediaType }) => bodyKind(mediaType) === 'json');
      return media ? (media.schema ?? {}) : [];
    }),
  );
}
