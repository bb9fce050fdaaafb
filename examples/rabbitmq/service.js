// An order service that speaks HTTP and AMQP. With --drift it breaks the contract of both its messages.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { connect } from 'amqplib';

const { AMQP_URL = 'amqp://127.0.0.1', PORT = 3000 } = process.env;
const drifts = process.argv.includes('--drift');
const orders = new Map();

const channel = await (await connect(AMQP_URL)).createChannel();
await channel.assertExchange('shop', 'topic');
await channel.assertQueue('orders.payments');
await channel.bindQueue('orders.payments', 'shop', 'payment.received');

function announce(routingKey, event) {
  channel.publish('shop', routingKey, Buffer.from(JSON.stringify(event)), { contentType: 'application/json' });
}

function paidOrder(payment) {
  try {
    return orders.get(JSON.parse(payment.content).orderId);
  } catch {
    return undefined;
  }
}

await channel.consume('orders.payments', (payment) => {
  if (!payment) return;
  const order = paidOrder(payment);
  if (order) order.status = 'paid';
  if (order && !drifts) announce('order.paid', order);
  channel.ack(payment);
});

async function answer(request) {
  if (request.method === 'POST' && request.url === '/orders') {
    const total = (await json(request).catch(() => undefined))?.total;
    if (typeof total !== 'number' || total <= 0) return [400, { error: 'An order needs a total above zero.' }];
    const order = { id: randomUUID(), total, status: 'open' };
    orders.set(order.id, order);
    announce('order.placed', drifts ? { ...order, total: total.toFixed(2) } : order);
    return [201, order];
  }
  const order = orders.get(/^\/orders\/(.+)/.exec(request.url)?.[1]);
  if (!order) return [404, { error: 'There is no such order.' }];
  if (request.method === 'DELETE') orders.delete(order.id);
  return [200, order];
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request);
  response.writeHead(status, { 'Content-Type': 'application/json; charset=utf-8' }).end(JSON.stringify(body));
});
server.listen(PORT, '127.0.0.1', () => console.log(`Listening on http://127.0.0.1:${server.address().port}`));
