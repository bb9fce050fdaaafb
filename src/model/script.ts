import type { Written } from './written.js';

/** A Postman script from the overrides. It runs beside waybill's own. */
export interface UserScript extends Written {
  code: string;
  /** The file that holds it, as the overrides name it. */
  file?: string;
  /** The variables that it sets and those that it reads, as far as its text tells. */
  sets: string[];
  reads: string[];
}
