import { isSupportedCountry } from 'libphonenumber-js';
import { z } from 'zod';
import { toE164 } from '../members/phone.js';
import { parseAmount } from '../money/amount.js';
import { MAX_SCALE } from '../money/scale.js';

export const SMS_DRIVERS = ['simulator'] as const;
export type SmsDriverName = (typeof SMS_DRIVERS)[number];

const requestConfirmation = z
  .boolean()
  .default(false)
  .describe('Always ask for a one-time key. The PIN then comes with the key, not in the first text.');

const tries = z.int().min(1).max(100);
const seconds = z.int().min(1).max(86_400);

/** The names and defaults of the commands and sessions are those of Cyclos's `config.xml`. */
export const smsSettings = z
  .strictObject({
    number: z
      .string()
      .regex(/^\+?\d{3,15}$/, 'must be 3 to 15 digits, with or without a leading +')
      .describe('The number that members text, and that replies come from.'),
    driver: z.enum(SMS_DRIVERS),
    country: z
      .string()
      .refine(isSupportedCountry, 'must be an ISO 3166 two-letter code, such as UY')
      .describe('Where a phone number without a country code is.'),
    defaultCurrency: z
      .string()
      .regex(/^[A-Z]{1,20}$/, 'must be an asset code, in capital letters')
      .describe('Used when a text names no currency.'),
    commands: z
      .strictObject({
        performPayment: z
          .strictObject({
            requestConfirmation,
            confirmFrom: z
              .string()
              .refine(
                (amount) => typeof parseAmount(amount, MAX_SCALE) === 'bigint',
                'must be an amount above zero and below a trillion, such as "100.00"',
              )
              .optional()
              .describe('Ask for a key from this amount up. The PIN then comes in both texts.'),
          })
          .prefault({}),
        accountDetails: z
          .strictObject({
            requestConfirmation,
            pageSize: z.int().min(1).max(10).default(3),
            nameLen: z.int().min(0).max(100).default(0).describe('Cut names to this length; 0 is no cut.'),
          })
          .prefault({}),
        help: z.strictObject({ requestConfirmation }).prefault({}),
      })
      .prefault({}),
    control: z
      .strictObject({ timeoutInSeconds: seconds.default(300), maxWrongTries: tries.default(10) })
      .prefault({})
      .describe('How many faulty texts from one phone are answered in one window.'),
    confirmation: z
      .strictObject({
        timeoutInSeconds: seconds.default(300),
        maxWrongTries: tries.default(3),
        maxWrongPinTries: tries.default(4),
        keyLength: z.int().min(4).max(12).default(4),
        pendingsByCommand: tries.default(3),
      })
      .prefault({}),
  })
  .meta({ id: 'SmsSettings' });

export type SmsSettings = z.output<typeof smsSettings>;

/** The E.164 form of a number as this network's members write it, or else the number as it stands. */
export function normalizePhone(written: string, settings: SmsSettings): string {
  return toE164(written, settings.country) ?? written;
}

export function isNetworkNumber(written: string, settings: SmsSettings): boolean {
  return (
    written === settings.number ||
    normalizePhone(written, settings) === normalizePhone(settings.number, settings)
  );
}
