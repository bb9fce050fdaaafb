import type { Result } from '../../../model/index.js';
import type { Say } from '../service.js';
import { type Attachment, attachmentForm, attachmentOf } from '../text.js';
import type { QaseApi } from './api.js';
import type { QaseSettings } from './settings.js';

const FILES_PER_CALL = 20;

/** Uploads the failed exchanges of a batch and gives hashes by result id. A failed upload only gives a warning. */
type Attach = (batch: Result[]) => Promise<ReadonlyMap<string, string>>;

export function createAttach(api: QaseApi, settings: QaseSettings, say: Say): Attach {
  const hashes = new Map<string, string>();
  let isOn = settings.attachments;

  async function upload(wanted: (Attachment & { id: string })[]): Promise<void> {
    const body = attachmentForm('file[]', wanted);
    const path = `/v1/attachment/${settings.project}`;
    const files = await api<{ hash: string; filename: string }[]>({ method: 'POST', path, body, repeatable: true });
    for (const [index, { id, name }] of wanted.entries()) {
      const file = files.find(({ filename }) => filename === name) ?? files[index];
      if (file) hashes.set(id, file.hash);
    }
  }

  return async (batch) => {
    if (!isOn) return hashes;
    const wanted = batch.flatMap((result) => {
      const attachment = hashes.has(result.id) ? undefined : attachmentOf(result);
      return attachment ? [{ ...attachment, id: result.id }] : [];
    });
    while (isOn && wanted.length > 0) {
      await upload(wanted.splice(0, FILES_PER_CALL)).catch((error: Error) => {
        isOn = false;
        say(`results go on without attachments (${error.message})`);
      });
    }
    return hashes;
  };
}
