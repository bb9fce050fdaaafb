import { Refusal } from './refusal.js';

/** What a picky server demands, and its spec does not say. Each throws for a request that it does not take. */
export const HOUSE_RULES = {
  createProduct({ body }) {
    if (body.price < 25) throw new Refusal(400, 'price must be at least 25');
  },
  createOrder({ body }) {
    if (body.lines.some(({ quantity }) => quantity < 6)) throw new Refusal(400, 'The smallest quantity is 6.');
  },
  listOrders({ limit }, { url }) {
    if (!url.searchParams.has('limit')) throw new Refusal(400, `Give a limit, such as ${limit}.`);
  },
};
