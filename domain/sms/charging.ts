import { z } from 'zod';

/** What a group's members pay for the texts that they are sent. The names are Cyclos's. */
export const chargingSettings = z.strictObject({
  smsFree: z.int().min(0).max(100_000).default(0).describe('Free texts in a calendar month, in UTC.'),
  smsAdditionalCharged: z
    .int()
    .min(0)
    .max(100_000)
    .default(1)
    .describe('Texts in a bundle. 0 turns bundles off.'),
  maxBundlesPerDay: z
    .int()
    .min(1)
    .max(1000)
    .default(10)
    .describe('Bounds what forged texts can cost a member.'),
  smsChargeAmount: z.string().max(40).optional().describe("A bundle's price, in the default currency."),
  smsAdditionalChargedPeriod: z.int().min(1).max(120).default(1).describe("A bundle's life, in months."),
  smsChargeAccountAlias: z
    .string()
    .regex(/^[!-~]{1,100}$/, "must be an account's alias")
    .optional(),
  smsChargeTransferType: z
    .string()
    .regex(/^[ -~]{1,250}$/)
    .optional()
    .describe("The charge's route."),
  smsShowFreeThreshold: z.int().min(0).max(100_000).default(50),
  allowChargingSms: z.boolean().default(true).describe('This and the next two hold until a member chooses.'),
  acceptFreeMailing: z.boolean().default(true),
  acceptPaidMailing: z.boolean().default(false),
});

export type Charging = z.output<typeof chargingSettings>;

export type Choices = Pick<Charging, 'allowChargingSms' | 'acceptFreeMailing' | 'acceptPaidMailing'>;

const USUAL: Charging = chargingSettings.parse({});

/** Undefined for a group whose texts are free. */
export function chargingOf(
  { charging }: { charging: Record<string, Charging> },
  group?: string | null,
): Charging | undefined {
  return group && Object.hasOwn(charging, group) ? charging[group] : undefined;
}

/** A member's own choices, and their group's for the rest. */
export function choicesOf(own: Record<keyof Choices, boolean | null>, charging: Charging = USUAL): Choices {
  return {
    allowChargingSms: own.allowChargingSms ?? charging.allowChargingSms,
    acceptFreeMailing: own.acceptFreeMailing ?? charging.acceptFreeMailing,
    acceptPaidMailing: own.acceptPaidMailing ?? charging.acceptPaidMailing,
  };
}

/** Why a text was not sent. */
export const SEND_ERRORS = [
  'NO_PHONE',
  'CHANNEL_OFF',
  'ALLOW_CHARGING_DISABLED',
  'NOT_ENOUGH_FUNDS',
  'NO_SMS_LEFT',
  'MONTHLY_CAP',
  'UNREGISTERED_CAP',
  'SEND_ERROR',
] as const;

export type SendError = (typeof SEND_ERRORS)[number];

/** How the next text is to be paid for. */
export function chooseCharge(
  charging: Charging,
  { freeUsed, paidLeft, allowChargingSms }: { freeUsed: number; paidLeft: number; allowChargingSms: boolean },
): 'free' | 'paid' | 'buy' | SendError {
  if (freeUsed < charging.smsFree) return 'free';
  if (paidLeft > 0) return 'paid';
  if (!sellsBundles(charging)) return 'NO_SMS_LEFT';
  return allowChargingSms ? 'buy' : 'ALLOW_CHARGING_DISABLED';
}

export function sellsBundles({ smsAdditionalCharged, smsChargeAmount }: Charging): boolean {
  return smsAdditionalCharged > 0 && smsChargeAmount !== undefined;
}

export function startOfMonth(moment: Date): Date {
  return new Date(Date.UTC(moment.getUTCFullYear(), moment.getUTCMonth()));
}
