import { isObject, toText } from '../../core/index.js';
import { show } from '../reply/index.js';
import type { ChecksOrWait } from '../steps/index.js';
import { type BrokerCall, endWithCheck } from './call.js';

const RIGHTS = {
  declare: 'configure the queues waybill.*',
  inspect: 'see exchanges',
  survey: 'see bindings',
  bind: 'read from the exchange and write to the queues waybill.*',
  publish: 'write to the exchange',
  receive: 'read the queues waybill.*',
  remove: 'configure the queues waybill.*',
};

/** Says in plain words why RabbitMQ did not do what was asked. */
export function explainRefusal(call: BrokerCall): ChecksOrWait {
  const { does, vhost, reply } = call;
  const reason = isObject(reply.json) && reply.json.error ? toText(reply.json.reason ?? '') : undefined;
  const actual = `${reply.status}: ${reason ?? show(reply.body)}`;
  // Without a place in the test spec, neither the test nor the service is blamed.
  const blame = (name: string, expected: string, got = actual): ChecksOrWait =>
    endWithCheck(name, call, { at: 'RabbitMQ', pointer: undefined, expected, actual: got });
  const inVhost = `in the virtual host "${vhost}"`;

  if (reason === undefined) return blame('RabbitMQ answers', 'its management API at rabbitmqUrl');
  if (/no exchange/.test(reason) || (does === 'inspect' && reply.status === 404)) {
    return endWithCheck('The exchange exists', call, {
      expected: `it to exist ${inVhost}`,
      actual: 'no such exchange',
    });
  }
  if (does === 'declare' && reply.status === 404) {
    return blame('The virtual host exists', `a virtual host "${vhost}"`, 'no such virtual host');
  }
  if (reply.status === 401 && !/access/i.test(reason)) {
    return blame('RabbitMQ takes the login', 'the name and password of a management user in rabbitmqUrl');
  }
  if (reply.status === 401 || /ACCESS_REFUSED/.test(reason)) {
    return blame('RabbitMQ allows it', `a virtual host "${vhost}" in which the user may ${RIGHTS[does]}`);
  }
  return blame('RabbitMQ takes the request', 'a success');
}
