import { type Options, flagOf } from '../config/index.js';
import { InputError, didYouMean } from '../core/index.js';
import type { Command } from './command.js';
import { REFUSED_FLAGS } from './newman-flags.js';

/** With `group`, the word is the second of the line, and `commands` are those of that group. */
export function unknownCommand(word: string | undefined, commands: Command[], group?: string): InputError {
  const prefix = group ? `${group} ` : '';
  const names = commands.map(({ name }) => name.slice(prefix.length));
  const isMissing = word === undefined || word.startsWith('-');
  const hint = [
    isMissing ? undefined : didYouMean(word, names),
    `The commands are: ${names.join(', ')}. See waybill ${prefix}--help.`,
  ];
  const missing = group ? `A command must follow "${group}"` : 'A command must come first';
  const message = isMissing ? missing : `There is no command "${prefix}${word}"`;
  return misuse(message, hint.filter(Boolean).join(' '));
}

export function misuse(message: string, hint: string): InputError {
  return new InputError({ code: 'usage', message, hint });
}

export function needsValue(flag: string): InputError {
  return misuse(`${flag} needs a value`, `If it starts with a dash, write ${flag}=VALUE.`);
}

/** One of yargs' refusals, with a way out. */
export function usageError(message: string, options: Options, command: Command | undefined): InputError {
  const help = `See waybill ${command ? `${command.name} ` : ''}--help.`;
  const dashed = (name: string): string => `${name.length === 1 ? '-' : '--'}${name}`;
  const valueless = /^Not enough arguments following: (.+)/.exec(message)?.[1];
  if (valueless) return needsValue(dashed(valueless));
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  if (unknown === undefined) return misuse(message, help);
  if (Object.hasOwn(REFUSED_FLAGS, unknown)) {
    return new InputError({
      code: 'newman-flag',
      message: `waybill does not have Newman's --${unknown}`,
      hint: REFUSED_FLAGS[unknown],
    });
  }
  if (/^(v|version)$/.test(unknown) && 'appVersion' in options) {
    return misuse(`There is no flag ${dashed(unknown)}`, 'The version of your application is --app-version.');
  }
  const hint = (unknown.length > 1 && didYouMean(dashed(unknown), Object.keys(options).map(flagOf))) || help;
  return misuse(`There is no flag ${dashed(unknown)}`, hint);
}
