export { deferredPayments } from './deferred-payments.js';
export { deliverTexts } from './deliver-texts.js';
export { payments } from './payments.js';
export { smsCommand } from './sms-command.js';
