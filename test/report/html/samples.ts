// Journals for the tests of the HTML report, and a reader of what a report holds.
import { gunzipSync } from 'node:zlib';
import { STARTED_AT, failed, journalOf, passed, unanswered } from '../../support/journal.js';

const HOSTILE = '</script><!--<script><img src=x onerror=alert(1)>"\'`${1}]]>\u0000\u001b[2J\u202e';

/** Every field that holds outside text holds `text`. */
export function hostileJournal(text = HOSTILE) {
  const place = { file: text, line: 1 };
  const finding = (part) => ({
    side: 'provider',
    part,
    at: text,
    keys: [text],
    expected: text,
    actual: text,
    pointer: text,
    place,
  });
  const message = { headers: [[text, text]], body: JSON.stringify({ [text]: text }), bytes: 99 };
  const all = {
    key: text,
    suite: text,
    folders: [text],
    operation: { key: text, id: text },
    parameters: { [text]: text },
    cases: { qase: text },
    inputs: [{ variable: text, value: text, step: text }],
    warnings: [finding('body')],
  };
  const exchange = {
    request: { ...message, method: text, url: `javascript:${text}` },
    reply: { ...message, status: 400, latencyMs: 1 },
  };
  const checks = [{ name: text, status: 'failed', findings: ['status', 'header', 'body'].map(finding) }];
  const results = [
    failed(text, { ...all, ...exchange, checks }),
    failed(text, { ...all, ...exchange, checks, reply: { ...exchange.reply, body: text }, tolerated: text }),
    unanswered(text, 'errored', text, { ...all, request: exchange.request }),
    unanswered(text, 'blocked', text, { ...all, blockedBy: text }),
    unanswered(text, 'skipped', text, all),
  ];
  const operations = [{ key: text, id: text, statuses: [text], place }];
  const suite = { type: 'suite', name: text, baseUrl: text, spec: { file: text, version: text }, operations };
  const leftover = { suite: text, resource: text, identity: { [text]: text }, step: text };
  return journalOf(results, {
    start: { waybill: text },
    suites: [suite, { ...suite, name: `${text}2`, baseUrl: 'other' }],
    end: { type: 'end', endedAt: STARTED_AT + 1500, leftovers: [leftover] },
    baseline: { file: text, fixed: [{ suite: text, test: text, failure: text }], notUpdated: text },
  });
}

/** Made-up results in 8 lanes, each with a reply of about 1.5 kB. About one in 40 fails, for one of three causes. */
export function largeJournal(size) {
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const word = () => random().toString(36).slice(2);
  const clocks = Array(8).fill(0);
  const results = Array.from({ length: size }, (_, order) => {
    const [folder, lane] = [Math.floor(order / 50), Math.floor(order / 50) % 8];
    const latencyMs = Math.round(6 + 30 * random() * random() + (1 + (folder % 7)) / (random() + 0.01));
    const field = order % 41 === 40 ? ['price', 'name', 'sku'][order % 3] : undefined;
    const items = Array.from({ length: 12 }, (_, id) => ({
      id,
      name: word(),
      sku: word(),
      price: id * 2.5,
      owner: { id: order, login: word(), isAdmin: false },
    }));
    if (field) items[7][field] = null;
    const body = JSON.stringify(items);
    const more = {
      order,
      lane: lane + 1,
      folders: [`Resource ${folder}`],
      operation: { key: `GET /resources${folder}/items`, id: `listItems${folder}` },
      startedAt: STARTED_AT + clocks[lane],
      durationMs: latencyMs + 8,
      request: {
        method: 'GET',
        url: `http://127.0.0.1:9/resources${folder}/items?page=${order}`,
        headers: [['Accept', 'application/json']],
        bytes: 0,
      },
      reply: {
        status: 200,
        latencyMs,
        headers: [
          ['Content-Type', 'application/json'],
          ['ETag', word()],
        ],
        body,
        bytes: body.length,
      },
    };
    clocks[lane] += latencyMs + 9;
    const place = { at: `$[7].${field}`, keys: [7, field], pointer: `#/components/schemas/Item/properties/${field}` };
    const finding = { ...place, side: 'provider', part: 'body', expected: 'a value', actual: 'null' };
    return field ? failed(`List page ${order}`, more, [finding]) : passed(`List page ${order}`, more);
  });
  return journalOf(results, { end: { type: 'end', endedAt: STARTED_AT + Math.max(...clocks), leftovers: [] } });
}

/** The summary and the rows of a report, each row with its detail unpacked. */
export function contentOf(page) {
  const blocks = (name) =>
    [...page.matchAll(new RegExp(`class="${name}">(.*?)</script>`, 'gs'))].map(([, json]) => JSON.parse(json));
  const packs = new Map(
    [...page.matchAll(/gzip" id="(\w+)">(.*?)</g)].map(([, name, packed]) => [
      name,
      JSON.parse(gunzipSync(Buffer.from(packed, 'base64'))),
    ]),
  );
  const rows = blocks('rows')
    .flat()
    .map((row) => ({ ...row, detail: row.detail && packs.get(row.detail[0])[row.detail[1]] }));
  return { ...blocks('summary')[0], rows };
}
