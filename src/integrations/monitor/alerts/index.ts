export { alertFor } from './text.js';
export { LONGEST_SEND_MS, type Webhook, createWebhook, emptyOutbox } from './webhook.js';
