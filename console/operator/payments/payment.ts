import type { Schemas } from '../api.js';
import { humanize } from '../kit/index.js';

export type Payment = Schemas['PaymentSummary'];

export const CHANNELS = {
  sms: 'SMS',
  main: 'Web',
  webServices: 'Member API',
  api: 'API',
  billing: 'Billing',
  import: 'Import',
  flow: 'Flow',
  system: 'System',
};

export function channelName(channel: string): string {
  return Object.entries(CHANNELS).find(([name]) => name === channel)?.[1] ?? humanize(channel);
}

/** The first account, and how many others there are. */
export function partiesOf(legs: Payment['from']): string {
  const [first = '–', ...others] = new Set(legs.map(({ alias }) => alias));
  return others.length > 0 ? `${first} +${others.length}` : first;
}

/** Why a payment was declined, less the route that the API's message points to. */
export function reasonIn({ message }: { message: string }): string {
  return message.replace(/ See \/v1\/.*/, '');
}
