import { randomUUID } from 'node:crypto';
import { Refusal } from './refusal.js';

export const ACCOUNT = { username: 'demo', password: 'open-sesame' };
/** May only read. It shares the password, so that the sample needs one secret. */
export const READER = { ...ACCOUNT, username: 'reader' };

export const toCents = (euros) => Math.round(euros * 100) / 100;

/** The data of one server, with a seeded record of each kind, and what each operation does to it. */
export function createMarket() {
  const state = {
    shops: [{ id: 1, name: 'Harbour Tools', email: 'tools@example.com' }],
    products: [{ id: 1, shopId: 1, name: 'Claw hammer', sku: 'HAM-0001', price: 18, category: 'tools' }],
    orders: [{ id: 1, lines: [{ productId: 1, quantity: 2 }], total: 36, placedAt: '2026-01-05T09:30:00.000Z' }],
    wallet: { balance: 100, currency: 'EUR' },
  };
  const { shops, products, orders, wallet } = state;
  /** The user of each token. */
  const users = new Map();
  let lastId = 100;

  function add(records, fields) {
    records.push({ id: ++lastId, ...fields });
    return records.at(-1);
  }

  function find(records, id, kind) {
    const found = records.find((record) => record.id === id);
    if (!found) throw new Refusal(404, `There is no ${kind} ${id}.`);
    return found;
  }

  const remove = (records, record) => void records.splice(records.indexOf(record), 1);
  const shop = ({ shopId }) => find(shops, shopId, 'shop');
  const order = ({ orderId }) => find(orders, orderId, 'order');
  const product = (input) => find(productsOf(shop(input)), input.productId, 'product');
  const productsOf = ({ id }) => products.filter(({ shopId }) => shopId === id);

  const handlers = {
    login({ body }) {
      const user = [ACCOUNT, READER].find(({ username }) => username === body.username);
      if (user?.password !== body.password) throw new Refusal(401, 'The username or the password is wrong.');
      const token = randomUUID();
      users.set(token, user);
      return { token };
    },

    createShop: ({ body }) => add(shops, body),
    listShops: ({ limit }) => shops.slice(0, limit),
    getShop: shop,
    replaceShop: (input) => Object.assign(shop(input), input.body),
    deleteShop(input) {
      if (productsOf(shop(input)).length > 0) throw new Refusal(409, 'The shop still has products.');
      remove(shops, shop(input));
    },

    createProduct: (input) => add(products, { shopId: shop(input).id, ...input.body }),
    listProducts: (input) => productsOf(shop(input)).slice(0, input.limit),
    getProduct: product,
    updateProduct: (input) => Object.assign(product(input), input.body),
    deleteProduct(input) {
      const found = product(input);
      const isOrdered = orders.some(({ lines }) => lines.some(({ productId }) => productId === found.id));
      if (isOrdered) throw new Refusal(409, 'An order holds the product.');
      remove(products, found);
    },

    createOrder({ body: { lines } }) {
      const costs = lines.map(({ productId, quantity }) => find(products, productId, 'product').price * quantity);
      const total = toCents(costs.reduce((sum, cost) => sum + cost));
      return add(orders, { lines, total, placedAt: new Date().toISOString() });
    },
    listOrders: ({ limit }) => orders.slice(0, limit),
    getOrder: order,
    deleteOrder: (input) => remove(orders, order(input)),

    seedWallet: ({ body }) => void Object.assign(wallet, { balance: body.balance }),
    getWallet: () => wallet,
    deposit: ({ body }) => Object.assign(wallet, { balance: toCents(wallet.balance + body.amount) }),
    withdraw({ body }) {
      if (body.amount > wallet.balance) throw new Refusal(409, 'The balance is too low.');
      return Object.assign(wallet, { balance: toCents(wallet.balance - body.amount) });
    },
  };

  return { state, users, handlers };
}
