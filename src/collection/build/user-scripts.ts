// The scripts of the overrides, each as an event of its own after waybill's two.
import { formatPlace } from '../../core/index.js';
import { type Step, type UserScript, scriptsOf, toPortable } from '../../model/index.js';
import type { ScriptOptions } from '../../runtime/index.js';
import { writeManifest } from '../manifest.js';
import type { ScriptEvent } from '../types.js';
import { render } from './render.js';

const METHODS = { prerequest: 'beforeRequest', test: 'afterReply' };

export function userScripts(step: Step): ScriptEvent[] {
  const { prerequest, test } = scriptsOf(step);
  const confirm = (): ScriptEvent => render('prerequest', 'confirm', { manifest: writeManifest({ part: 'script' }) });
  return [
    ...prerequest.map((script) => toEvent('prerequest', script)),
    ...(prerequest.length > 0 ? [confirm()] : []),
    ...test.map((script) => toEvent('test', script)),
  ];
}

function toEvent(listen: keyof typeof METHODS, script: UserScript): ScriptEvent {
  const { code, file, reads } = script;
  const writtenAt = toPortable(script.writtenAt);
  const options: ScriptOptions = { writtenAt, reads: reads.length > 0 ? reads : undefined };
  const manifest = writeManifest({ part: 'script', writtenAt });
  const origin = file ?? (writtenAt ? formatPlace(writtenAt) : 'the overrides');
  return render(listen, 'user', { manifest, origin, method: METHODS[listen], options, code });
}
