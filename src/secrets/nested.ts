// Finds the credentials in a list or a map of JSON or XML that has a secret's name. The text may be cut or malformed.
import { type Secrecy, secrecyOf } from './members.js';
import type { Span } from './reading.js';

export interface Member extends Span {
  secrecy: Secrecy;
  isNumber?: boolean;
}

export interface Members {
  members: Member[];
  /** Where the list or the map ends. */
  end: number;
}

/** A string, which a colon makes a name; a number; or a bracket. */
const JSON_TOKEN = /"([^"\\]*(?:\\.[^"\\]*){0,2000})"?(\s*:)?|[\d.]+|[[\]{}]/g;
/** A tag, and the text that follows it. */
const XML_TOKEN = /<(\/?)([\w:.-]{1,80})([^<>]*)>([^<]*)/g;
/** `"password": ["is too short"]` is how many servers refuse a field. */
const SENTENCE = /^(?!(?:bearer|basic|token|apikey) \S+$)\p{L}[\p{L}']* \S/iu;

/** `start` is at the opening bracket. */
export function jsonMembers(text: string, start: number, secrecy: Secrecy): Members {
  const members: Member[] = [];
  const open: { secrecy: Secrecy; isList: boolean; isOfSecrets: boolean }[] = [];
  let name = '';
  for (const { 0: token, 1: string, 2: colon, index } of tokensFrom(text, start, JSON_TOKEN)) {
    const outer = open.at(-1);
    const own = outer ? secrecyOf(outer.secrecy, outer.isList ? 0 : name, 'field') : secrecy;
    const isCredential = own === 'secret' || own === 'suspect';
    if (token === '[' || token === '{') {
      open.push({ secrecy: own, isList: token === '[', isOfSecrets: own === 'several' || outer?.isOfSecrets === true });
    } else if (token === ']' || token === '}') {
      open.pop();
      if (open.length === 0) return { members, end: index + 1 };
    } else if (string === undefined) {
      const isCode = isCredential && outer?.isList && /^\d{4,}$/.test(token);
      if (isCode) members.push({ start: index, end: index + token.length, secrecy: 'suspect', isNumber: true });
    } else if (colon) {
      name = string;
    } else if (isCredential && string !== '' && (outer?.isOfSecrets || !SENTENCE.test(string))) {
      members.push({ start: index + 1, end: index + 1 + string.length, secrecy: own });
    }
  }
  return { members, end: text.length };
}

/** `start` is at the first child's tag. */
export function xmlMembers(text: string, start: number, secrecy: Secrecy): Members {
  const members: Member[] = [];
  const open = [secrecy];
  for (const match of tokensFrom(text, start, XML_TOKEN)) {
    const { 0: token, 1: closes, 2: name = '', 3: attributes = '', 4: content = '', index } = match;
    const end = index + token.length;
    if (closes) {
      open.pop();
      if (open.length === 0) return { members, end: end - content.length };
    } else if (!attributes.endsWith('/')) {
      const own = secrecyOf(open.at(-1) ?? secrecy, name, 'field');
      open.push(own);
      if (own !== 'plain' && content.trim() !== '') members.push({ start: end - content.length, end, secrecy: own });
    }
  }
  return { members, end: text.length };
}

function tokensFrom(text: string, start: number, tokens: RegExp): Iterable<RegExpExecArray> {
  tokens.lastIndex = start;
  return text.matchAll(tokens);
}
