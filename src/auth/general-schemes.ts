import type { SecurityScheme } from '../model/index.js';

/** An actor may use these names even if the spec declares no such scheme. */
export const GENERAL_SCHEMES: Record<string, SecurityScheme> = {
  basic: { type: 'basic' },
  bearer: { type: 'bearer', prefix: 'Bearer' },
};
