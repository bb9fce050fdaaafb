// The objects and lists of a document by the values of their fields, kept up to date as the document is edited.
import { cached } from './cache.js';
import type { Json, JsonObject } from './json.js';
import { type FieldTest, readField } from './jsonpath-sieve.js';

export type Container = Json[] | JsonObject;

/** Where an object or a list stands. One value may stand in several spots. */
export interface Spot {
  value: Container;
  parent?: Spot;
  key: string | number;
  /** Its place among its parent's `children`. */
  position: number;
  children: Spot[];
  /** How many spots it holds at any depth, with itself. */
  size: number;
}

/** The spots that have one field, by its value. Texts stand apart, since only they can be looked up for `==`. */
interface Column {
  field: string[];
  texts: Map<unknown, Set<Spot>>;
  others: Map<unknown, Set<Spot>>;
}

export function isContainer(value: Json | undefined): value is Container {
  return typeof value === 'object' && value !== null;
}

export class FieldIndex {
  readonly root = emptySpot();
  readonly #columns = new Map<string, Column>();

  /** Reads only what is not the very same object as before, so no version may be changed in place. */
  update(document: Container): void {
    this.#update(this.root, document);
  }

  /** In groups, so that they can be counted without being listed. */
  spotsPassing({ field, passes, text }: FieldTest): Set<Spot>[] {
    const { texts, others } = cached(this.#columns, JSON.stringify(field), () => this.#column(field));
    const groups: Set<Spot>[] = [];
    const keepIfPassing = (spots: Set<Spot> | undefined, value: unknown): void => {
      if (spots && passes(value)) groups.push(spots);
    };
    if (text === undefined) texts.forEach(keepIfPassing);
    else keepIfPassing(texts.get(text), text);
    others.forEach(keepIfPassing);
    return groups;
  }

  #column(field: string[]): Column {
    const column = { field, texts: new Map(), others: new Map() };
    visit(this.root, (spot) => enter(column, spot));
    return column;
  }

  #update(spot: Spot, value: Container): void {
    if (spot.value === value) return;
    for (const column of this.#columns.values()) strike(column, spot);
    spot.value = value;
    for (const column of this.#columns.values()) enter(column, spot);
    this.#updateChildren(spot);
  }

  /** Any pairing of old and new children is right. This one is quick after edits in place, or after removals. */
  #updateChildren(spot: Spot): void {
    const values = spot.value as Record<string | number, Container>;
    const keys = containerKeys(spot.value);
    const old = spot.children;
    const surplus = old.length - keys.length;
    let dropped = 0;
    spot.size = 1;
    spot.children = keys.map((key, position) => {
      const value = values[key] as Container;
      for (; dropped < surplus && old[position + dropped]?.value !== value; dropped++) {
        this.#drop(old[position + dropped] as Spot);
      }
      const child = old[position + dropped] ?? emptySpot(spot);
      child.key = key;
      child.position = position;
      this.#update(child, value);
      spot.size += child.size;
      return child;
    });
    for (const child of old.slice(keys.length + dropped)) this.#drop(child);
  }

  #drop(top: Spot): void {
    for (const column of this.#columns.values()) visit(top, (spot) => strike(column, spot));
  }
}

function emptySpot(parent?: Spot): Spot {
  return { value: {}, parent, key: '', position: 0, children: [], size: 1 };
}

function containerKeys(value: Container): (string | number)[] {
  if (!Array.isArray(value)) return Object.keys(value).filter((key) => isContainer(value[key]));
  return value.map((_, index) => index).filter((index) => isContainer(value[index]));
}

function visit(spot: Spot, action: (spot: Spot) => void): void {
  action(spot);
  for (const child of spot.children) visit(child, action);
}

function enter({ field, texts, others }: Column, spot: Spot): void {
  const value = readField(spot.value, field);
  if (value === undefined) return;
  cached(typeof value === 'string' ? texts : others, value, () => new Set<Spot>()).add(spot);
}

function strike({ field, texts, others }: Column, spot: Spot): void {
  const value = readField(spot.value, field);
  const groups = typeof value === 'string' ? texts : others;
  const spots = groups.get(value);
  spots?.delete(spot);
  if (spots?.size === 0) groups.delete(value);
}
