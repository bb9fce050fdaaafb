export { type LocalLane, openLocalLane } from './lane.js';
export { loadNewman } from './load.js';
export { type StockRun, holdStockRun, recordStockRun } from './stock.js';
