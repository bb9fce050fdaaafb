// What a user's Postman script does with variables, as far as its text tells.
import { variablesIn } from './template.js';

/** The variables that scripts set, found in their text or in a collection's JSON. `isAddress`: the value is a literal URL. */
export function assignmentsIn(text: string): { name: string; isAddress: boolean }[] {
  const calls =
    /(?:\.set|set\w+Variable)\(\s*\\?["'`]([^"'`\\]+)(\\?["'`]\s*,\s*\\?["'`]https?:\/\/[\w.:-]+\\?[/"'`])?/g;
  return [...text.matchAll(calls)].map(([, name = '', address]) => ({ name, isAddress: address !== undefined }));
}

/** The variables that a script gets by name, or has in a template. */
export function variablesReadIn(script: string): string[] {
  const got = [...script.matchAll(/\bvariables\.(?:get|has)\(\s*["'`]([^"'`]+)/g)].map(([, name = '']) => name);
  return [...got, ...variablesIn(script)];
}
