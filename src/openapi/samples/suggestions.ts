import { remembered } from '../../core/index.js';
import type { Schema } from '../../schema/index.js';

/** Each list holds a plain value first, then others for when it is refused or taken. */
type Suggest = (variant: number) => string[];

const suffix = (variant: number): string => (variant === 0 ? '' : String(variant + 1));
const padded = (number: number, length: number): string => String(number).padStart(length, '0');
const YEAR = 2030;
const BIRTH_YEAR = 1990;
const day = (variant: number): string => new Date(Date.UTC(YEAR, 0, 15 + variant)).toISOString().slice(0, 10);
const among =
  (...choices: string[]): Suggest =>
  (variant) => [...choices.slice(variant), ...choices.slice(0, variant)];

const email: Suggest = (n) => [`user${suffix(n)}@example.com`, `u${suffix(n)}@a.test`];
const url: Suggest = (n) => [
  `https://example.com/${suffix(n)}`,
  `http://example.com/${suffix(n)}`,
  `http://a${suffix(n)}.test`,
];
const host: Suggest = (n) => [`${n === 0 ? '' : `host${suffix(n)}.`}example.com`, `a${suffix(n)}.test`];
const uuid: Suggest = (n) => [`5f0c1e7a-3b2d-4c8e-9a6f-${padded(n + 1, 12)}`];
const date: Suggest = (n) => [day(n)];
const dateTime: Suggest = (n) => ['Z', '.000Z', '+00:00'].map((zone) => `${day(n)}T12:00:00${zone}`);
const ipv4: Suggest = (n) => [`192.0.2.${(n % 254) + 1}`];
const phone: Suggest = (n) => [`+120255501${padded(n % 100, 2)}`, `20255501${padded(n % 100, 2)}`];
const password: Suggest = (n) => [`Example-Passw0rd!${suffix(n)}`, `Passw0rd!${suffix(n)}`];
const colour: Suggest = (n) => [`#${336699 + n}`, String(336699 + n)];
const digits: Suggest = (n) => [String(n + 1)];
const decimal: Suggest = (n) => [`${n + 10}.00`, String(n + 10)];
const base64: Suggest = (n) => [`example${suffix(n)}`, String(n)].map((text) => Buffer.from(text).toString('base64'));
const path: Suggest = (n) => [`/example${suffix(n)}`];

const BIRTH =
  /(?:^| )(?:birth ?(?:date|day|time)|(?:date|day) (?:of )?birth|dateofbirth|dob|born|birth)(?: (?:at|on|date|time|utc))*$(?<!(?:place|city|country|state|year|month) of birth)/;
const PICTURE = /(?:^| )(?:image|avatar|photo|picture|logo|icon|thumbnail)(?: |$)/;
/** A PNG, in base64. */
const ONE_PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

const BY_FORMAT: [RegExp, Suggest][] = [
  [/^date-?time(-rfc3339)?$|^(google-datetime|iso-date-time|timestamp)$/, dateTime],
  [/^date-time-rfc1123$|^http-date$/, (n) => [new Date(`${day(n)}T12:00:00Z`).toUTCString()]],
  [/^date$/, date],
  [/^time$/, (n) => [`12:${padded(n % 60, 2)}:00Z`]],
  [/^duration$/, (n) => [`PT${n + 1}H`]],
  [/^google-duration$/, (n) => [`${n + 1}s`]],
  [/email$/, email],
  [/hostname$/, host],
  [/^(ur[il]|iri)(-reference|-template|ref)?$/, url],
  [/^(uuid\d?|guid)$/, uuid],
  [/^ip(v4)?$/, ipv4],
  [/^ipv6$/, (n) => [`2001:db8::${(n + 1).toString(16)}`]],
  [/^(byte|base64)$/, base64],
  [/^binary$/, (n) => [`Example file${suffix(n)}`]],
  [/^password$/, password],
  [/^json-pointer$/, path],
  [/^json-pointer-uri-fragment$/, (n) => [`#/example${suffix(n)}`]],
  [/^(relative-json-pointer|u?int\d*|integer)$/, digits],
  [/^(decimal|double|float|number)$/, decimal],
  [/^phone/, phone],
  [/colou?r$/, colour],
  [/^json$/, () => ['{}']],
];

/** Each expression is matched against the last words of a name, joined by spaces. */
const BY_NAME: [RegExp, Suggest][] = (
  [
    ['e?mail( address)?', email],
    ['ur[il]|href|link|website|homepage|callback|endpoint', url],
    ['host( ?name)?|domain( name)?|fqdn', host],
    ['[ug]uid', uuid],
    ['(end|due|expiry|expiration|to) date', (n) => [day(n + 30)]],
    ['(ends?|due|expires|stop|finish) (at|time)|until|deadline', (n) => dateTime(n + 30)],
    ['date ?time|timestamp|\\w+ at|(start|begin|created?|updated?) time|since', dateTime],
    ['date|check ?(in|out)|date (from|to)|valid (from|to)', date],
    ['time ?zone|tz', among('UTC', 'Europe/London')],
    ['country( code)?', among('US', 'GB', 'DE', 'USA')],
    ['currency( code)?', among('USD', 'EUR', 'GBP', 'usd')],
    ['lang(uage)?( code)?', among('en', 'de', 'fr', 'en-US')],
    ['locale', among('en-US', 'en-GB', 'en_US', 'en')],
    ['colou?r', colour],
    ['(tele)?phone( number)?|mobile|fax', phone],
    ['zip( ?code)?|post(al)? ?code', (n) => [String(10001 + n)]],
    ['ip( address)?', ipv4],
    ['cidr( block)?', (n) => [`10.${n % 256}.0.0/24`]],
    ['password|passphrase', password],
    ['version', (n) => [`1.0.${n}`, String(n + 1)]],
    ['(content|mime|media) ?type', among('text/plain', 'application/json')],
    ['file ?name', (n) => [`example${suffix(n)}.txt`]],
    ['cron( expression)?', (n) => [`${n % 60} 0 * * *`]],
    ['rrule|recurrence rule', (n) => [`FREQ=DAILY;COUNT=${n + 1}`]],
    ['amount|price', decimal],
    ['id|number|page|limit|count|size|offset|quantity', digits],
    ['title|description|summary|subject|message|comment|note|label', (n) => [`Example${suffix(n)}`]],
  ] satisfies [string, Suggest][]
).map(([words, suggest]) => [new RegExp(`(?:^| )(?:${words})(?:e?s)?$`), suggest]);

const NUMBERS: [RegExp, number][] = [
  [/(?:^| )(?:offset|skip|start index|start at)$/, 0],
  [/(?:^| )(?:limit|per ?page|page ?size|max (?:results|items)|top|amount|price)$/, 10],
  [/(?:^| )(?:timeout|ttl|interval|duration)$/, 60],
  [/(?:^| )(?:birth ?year|year of birth|year born|born|yob)$/, BIRTH_YEAR],
  [/(?:^| )year$/, YEAR],
  [/(?:^| )age$/, 30],
  [/(?:^| )port$/, 8080],
];

const wordsOf = remembered((name) =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[^A-Za-z\d]+/g, ' ')
    .trim()
    .toLowerCase(),
);

const lookUp = <T>(table: [RegExp, T][], text: string): T | undefined => table.find(([test]) => test.test(text))?.[1];
const suggesterFor = remembered((words) => lookUp(BY_NAME, words) ?? ((): string[] => []));

/** Text that a real server is likely to take, best first. */
export function suggestTexts({ format, description = '' }: Schema, name: string, variant: number): string[] {
  const words = wordsOf(name);
  const known = format?.toLowerCase() ?? (/\bbase-? ?64\b/i.test(description) ? 'base64' : undefined);
  const byFormat = known === undefined ? undefined : lookUp(BY_FORMAT, known);
  if (byFormat === base64 && PICTURE.test(words)) return [ONE_PIXEL, ...base64(variant)];
  const isBirth = BIRTH.test(words) || /^(?:the )?(?:\w+'s )?(?:date of birth|birth ?da(?:te|y))\b/i.test(description);
  if (isBirth && known !== 'time')
    return (byFormat ?? date)(variant).map((text) => text.replace(String(YEAR), String(BIRTH_YEAR)));
  if (byFormat) return byFormat(variant);
  const isFileName = words === 'name' && /\bfile ?name\b/i.test(description);
  const byName = suggesterFor(isFileName ? 'file name' : words)(variant);
  return [...byName, ...['example', 'Example', 'EXAMPLE'].map((word) => word + suffix(variant))];
}

export function suggestNumber(name: string): number {
  return lookUp(NUMBERS, wordsOf(name)) ?? 1;
}

/** A flag that is on tends to force, hide or lock something, unless it is what makes a record usable. */
export function suggestFlags(name: string): boolean[] {
  return /^(?:is )?(?:active|enabled?|visible|available)$/.test(wordsOf(name)) ? [true, false] : [false, true];
}
