import { toCents } from './market.js';

/**
 * Ways in which a server leaves its contract behind. `rewrite` alters the request's body before it is checked, `handle`
 * replaces the operation's work, `change` alters the reply, and `isOpen` lets every user in. A test should point to the
 * place `at` in the reply, or fail a check whose name fits `check`.
 */
export const DRIFTS = [
  {
    name: 'a new field',
    operationId: 'getShop',
    at: '$.rating',
    change: (shop) => ({ ...shop, rating: 4.5 }),
  },
  {
    name: 'a null',
    operationId: 'getProduct',
    at: '$.price',
    change: (product) => ({ ...product, price: null }),
  },
  {
    name: 'a changed date format',
    operationId: 'getOrder',
    at: '$.placedAt',
    change: (order) => ({ ...order, placedAt: new Date(order.placedAt).toUTCString() }),
  },
  {
    name: 'an array become an object',
    operationId: 'listProducts',
    at: '$',
    change: (products) => ({ items: products }),
  },
  {
    name: 'an amount under 0.01 is rounded up, not refused',
    operationId: 'deposit',
    check: /^Status is 400/,
    rewrite: (body) => (body?.amount > 0 && body.amount < 0.01 ? { ...body, amount: 0.01 } : body),
  },
  {
    name: 'a deposit loses its cents',
    operationId: 'deposit',
    check: /vars\.before \+ request\.body\.amount/,
    handle: ({ body }, { wallet }) => Object.assign(wallet, { balance: wallet.balance + Math.floor(body.amount) }),
  },
  {
    name: 'the wallet can be overdrawn',
    operationId: 'withdraw',
    check: /^The balance is never negative/,
    handle: ({ body }, { wallet }) => Object.assign(wallet, { balance: toCents(wallet.balance - body.amount) }),
  },
  {
    name: 'the reader can cancel an order',
    operationId: 'deleteOrder',
    check: /^reader may not DELETE/,
    isOpen: true,
  },
];
