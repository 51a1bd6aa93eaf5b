import { MASK } from '../definitions/secrets.js';
import { fieldError } from '../errors.js';
import type { DriverSettings } from './drivers.js';

const SECRET_FIELDS = ['authToken', 'apiKey', 'apiSecret', 'signatureSecret', 'urlSecret', 'password'];
// Many gateways take their key in a header, the URL or the body.
const TEMPLATE_FIELDS = ['headers', 'body', 'senderParameters'];

type Fields = Record<string, unknown>;

/** The drivers as they may be shown. */
export function maskDrivers(drivers: Record<string, DriverSettings>): Record<string, Fields> {
  return Object.fromEntries(Object.entries(drivers).map(([name, driver]) => [name, mask(driver)]));
}

function mask(driver: Fields): Fields {
  const shown = (field: string, value: unknown): unknown => {
    if (field === 'url')
      return String(value).replace(driver.type === 'http' ? /(?<=\/\/[^/?]+[/?]).*/ : /(?<=\?).*/, MASK);
    return SECRET_FIELDS.includes(field) || TEMPLATE_FIELDS.includes(field) ? MASK : value;
  };
  return Object.fromEntries(Object.entries(driver).map(([field, value]) => [field, shown(field, value)]));
}

/** Puts the stored secret back wherever one was left masked. A secret does not follow its driver to another host. */
export function unmaskDriver(name: string, given: Fields, stored: Fields = {}): Fields {
  const shown = mask(stored);
  const isSameGateway =
    given.type === stored.type &&
    ['url', 'publicUrl'].every(
      (field) => given[field] === undefined || originOf(given[field]) === originOf(stored[field]),
    );
  const restore = (field: string, value: unknown): unknown => {
    if (typeof value !== 'string' || !value.endsWith(MASK)) return value;
    if (isSameGateway && value === shown[field]) return stored[field];
    throw fieldError(
      'INVALID_FIELD',
      `drivers.${name}.${field}`,
      'must be given in full for a new or moved gateway',
    );
  };
  return Object.fromEntries(Object.entries(given).map(([field, value]) => [field, restore(field, value)]));
}

function originOf(url: unknown): string | undefined {
  return typeof url === 'string' && URL.canParse(url) ? new URL(url).origin : undefined;
}
