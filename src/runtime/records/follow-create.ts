// Looks for what the reply to a create has left open: which record it made, whether that is new, and if it is there.
import { type Json, soleVariable, stringifyJson } from '../../core/index.js';
import type { Capture, CreatedRecord, Creation, TrackedRecord } from '../../model/index.js';
import { headerValue } from '../host.js';
import { type Received, asType, isRefusal } from '../reply/index.js';
import type { RecordContext } from './context.js';
import { toSearch } from './intent.js';
import { wasListed } from './lists.js';
import { keyAt, keyInJob, pathToRead } from './locations.js';
import { findInList, marksOf, showsMark } from './marks.js';
import { isOutage, poll } from './patience.js';
import type { Claim } from './proof.js';
import { fillUrl } from './reader.js';
import { identify } from './tracking.js';

export interface FollowedClaim extends Claim {
  seen?: boolean;
  /** The last reply that showed the record alone. */
  shownBy?: Received;
}

export class CreateFollower {
  private readonly search: TrackedRecord['search'];
  private readonly isDeferred: boolean;
  /** The path of the job behind a 202, for as long as it may still name the record. */
  private job?: string;
  private claim: FollowedClaim;
  private wasAbsent = false;
  /** Reading the record that the claim names can show no more. */
  private isRead = false;
  private isListRead = false;

  constructor(
    private readonly context: RecordContext,
    private readonly creation: Creation,
    claim: Claim,
    reply: Received,
  ) {
    this.claim = claim;
    this.search = toSearch(context, creation);
    this.isDeferred = reply.status === 202;
    if (this.isDeferred && claim.doubt)
      this.job = pathToRead(headerValue(reply.headers, 'location'), context.reader.baseUrl);
  }

  follow(done: (claim: FollowedClaim) => void): void {
    const { doubt, isOld } = this.claim;
    const finish = (): void => done(this.claim);
    const canProve = doubt !== undefined && marksOf(this.context).length > 0;
    if (isOld || !(this.isDeferred || canProve)) return finish();
    if (!this.isDeferred) return this.look(finish);
    poll(
      this.context,
      `create ${this.creation.resource}`,
      (next) => this.look((reply) => next(this.hasEnded(), reply)),
      finish,
    );
  }

  private look(done: (reply?: Received) => void): void {
    this.askJob((job) => this.readRecord((record) => this.readList(() => done(job ?? record))));
  }

  private hasEnded(): boolean {
    const canRead = !this.isRead && this.recordUrl() !== undefined;
    const canList = !this.isListRead && this.search !== undefined;
    if (this.claim.seen) return true;
    return !canRead && !canList && (this.job === undefined || this.claim.doubt === undefined);
  }

  private recordUrl(): string | undefined {
    return fillUrl(this.context.step.read, this.context.values(this.claim.captured));
  }

  private askJob(done: (reply?: Received) => void): void {
    const { reader } = this.context;
    const { proof, identity } = this.creation;
    if (this.job === undefined || !proof || this.claim.doubt === undefined) return done();
    reader.get(this.job, (reply) => {
      const located = keyAt(headerValue(reply?.headers ?? [], 'location'), proof, reader.baseUrl);
      const named =
        located === undefined ? keyInJob(reply?.json, proof, reader.baseUrl) : { key: located, isSure: true };
      if (named || (reply && isRefusal(reply.status))) this.job = undefined;
      const name = Object.keys(identity).at(-1);
      if (named && name !== undefined) {
        const key = typeof named.key === 'string' ? asType(named.key, 'integer') : named.key;
        this.adopt({ [name]: String(key) === String(named.key) ? (key as Json) : named.key });
        if (named.isSure) this.prove();
        else this.claim.doubt = 'its job names a record that shows no value that was made for it';
      }
      done(reply);
    });
  }

  private readRecord(done: (reply?: Received) => void): void {
    const url = this.recordUrl();
    if (url === undefined || this.isRead) return done();
    this.context.reader.get(url, (reply) => {
      const status = reply?.status ?? 0;
      if (status === 404) this.wasAbsent = true;
      // A 202 says that the record is still being made.
      else if (!isOutage(reply) && ![202, 429].includes(status)) this.isRead = true;
      if (!reply || status >= 300 || status === 202) return done(reply);
      // A job's id would name no record, or an old one. It would not name one that is just appearing.
      const hasAppeared = this.wasAbsent && this.creation.proof?.repliesWithRecord;
      if (hasAppeared || showsMark(reply.json, marksOf(this.context))) this.prove();
      if (this.claim.doubt === undefined) Object.assign(this.claim, { seen: true, shownBy: reply });
      done(reply);
    });
  }

  private readList(done: () => void): void {
    const { search, claim } = this;
    const isAwaitedElsewhere = claim.doubt === undefined && this.recordUrl() !== undefined;
    if (claim.seen || claim.isOld || isAwaitedElsewhere) this.isListRead = true;
    if (!search || this.isListRead) return done();
    this.context.reader.get(search.url, (reply) => {
      if (reply && isRefusal(reply.status) && reply.status !== 429) this.isListRead = true;
      const identity = findInList(reply?.json, search);
      if (identity) {
        this.adopt(identity);
        this.prove();
        this.claim.seen = this.claim.doubt === undefined;
        this.isListRead = true;
      }
      done();
    });
  }

  private prove(): void {
    const { context, creation, claim } = this;
    if (!claim.identity) return;
    claim.isOld = creation.proof !== undefined && wasListed(context, creation, claim.identity);
    claim.doubt = claim.isOld ? 'it led to a record that an earlier list had shown' : undefined;
  }

  /** Puts the keys of the record that was found in place of those in the create's reply, which may be a job's. */
  private adopt(keys: CreatedRecord['identity']): void {
    const { context, creation } = this;
    const captures = context.step.captures ?? [];
    const sourceOf = (name?: string): string => stringifyJson(captures.find(({ variable }) => variable === name)?.from);
    const bySource = new Map(
      Object.entries(keys).map(([name, key]) => [sourceOf(soleVariable(creation.identity[name])), key]),
    );
    const marks = marksOf(context);
    const captured = this.claim.captured.map((one, index) => {
      const { isKey, as, variable } = captures[index] as Capture;
      const key = bySource.get(sourceOf(variable));
      if (isKey && key !== undefined) return { ...one, value: asType(key, as), skipReason: undefined };
      const mayBeOfJob = isKey && this.isDeferred && !showsMark(one.value, marks);
      return mayBeOfJob ? { ...one, value: undefined, skipReason: 'its reply is that of a job' } : one;
    });
    this.claim = { ...this.claim, captured, identity: identify(creation, context.values(captured)) };
    this.isRead = false;
    this.wasAbsent = false;
  }
}
