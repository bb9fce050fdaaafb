import type { LoadReporter } from '../../report/index.js';

export { type CustomDestination, prepareCustom } from './custom.js';
export type { Destination, Refusals } from './destination.js';
export { deliveryStatesIn } from './state.js';

/** The reporters that deliver to a test management system. */
export const DESTINATIONS: [name: string, load: LoadReporter][] = [
  ['qase', () => import('./qase/index.js')],
  ['testrail', () => import('./testrail/index.js')],
  ['xray', () => import('./xray/index.js')],
];
