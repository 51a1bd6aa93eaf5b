import { apply as mergePatch } from 'tiny-merge-patch';
import { z } from 'zod';
import { fieldError } from '../../../domain/errors.js';
import { maskDrivers, unmaskDriver } from '../../../domain/sms/driver-secrets.js';
import type { SmsNetwork } from '../../../domain/sms/network.js';
import { driverNamed, type SmsSettings, smsSettings } from '../../../domain/sms/settings.js';
import { validate } from '../../../domain/validate.js';
import { checkSwitchboard } from '../../../services/sms/check.js';
import { changeSmsSettings, readNetwork } from '../../../services/sms/settings.js';
import { openLines } from '../../../services/sms/switchboard.js';
import { type Caller, type Route, route } from '../../http/route.js';
import { refuseUnstorable } from '../fields.js';

type Document = Record<string, unknown>;

// The settings are checked once their masked secrets are back in place.
const document = z.record(z.string(), z.unknown());

const responses = {
  200: {
    description: 'The settings, with every default filled in and every secret masked',
    schema: smsSettings,
  },
};

export const findingsReply = z.object({
  errors: z.array(z.string()).describe('These would stop start-up.'),
  routing: z.array(z.string()).describe('Commands that are unreachable or ambiguous.'),
  warnings: z.array(z.string()),
});

const all = { path: '/v1/sms/settings', tag: 'SMS', permission: 'sms:configure', responses } as const;
const changing = {
  ...all,
  maxBodyBytes: 1024 * 1024,
  errors: ['ASSET_NOT_FOUND', 'ALIAS_NOT_FOUND'],
} satisfies Partial<Route>;

export const smsSettingsRoutes: Route[] = [
  route({
    ...all,
    id: 'getSmsSettings',
    method: 'get',
    summary: "Read the network's SMS settings",
    request: {},
    errors: ['SMS_NOT_SET_UP'],
    handle: async ({ tenant }) => ({ status: 200, body: show(await readNetwork(tenant)) }),
  }),

  route({
    ...changing,
    id: 'putSmsSettings',
    method: 'put',
    summary: "Replace the network's SMS settings",
    description:
      'They apply from the next text, in every process. A secret that is left masked stays as it is.',
    request: { body: document.meta({ allOf: [{ $ref: '#/components/schemas/SmsSettings' }] }) },
    handle: async (caller) => ({ status: 200, body: await save(caller, () => caller.body) }),
  }),

  route({
    ...changing,
    id: 'patchSmsSettings',
    method: 'patch',
    summary: "Change some of the network's SMS settings",
    description: 'A JSON merge patch: objects are merged, a list is replaced, and null removes a setting.',
    request: {
      body: document.meta({ examples: [{ commands: { performPayment: { requestConfirmation: true } } }] }),
    },
    handle: async (caller) => ({
      status: 200,
      body: await save(caller, (before) =>
        mergePatch<Document, Document>(
          { ...before, drivers: maskDrivers(before?.drivers ?? {}) },
          caller.body,
        ),
      ),
    }),
  }),

  route({
    id: 'checkSms',
    method: 'get',
    path: '/v1/sms/check',
    tag: 'SMS',
    summary: 'Find commands that are unreachable or ambiguous, and other faults in the SMS settings',
    permission: 'sms:configure',
    request: {},
    responses: { 200: { description: 'Each finding, in a sentence', schema: findingsReply } },
    errors: ['SMS_NOT_SET_UP'],
    handle: async ({ tenant }, { tenants }) => ({
      status: 200,
      body: checkSwitchboard(await openLines(tenant, tenants), tenant, 'stored'),
    }),
  }),
];

function show({ settings, commands }: SmsNetwork): z.input<typeof smsSettings> {
  const inForce = commands.map(
    ({ name, settings: own }) => [name, { ...own, ...settings.commands[name] }] as const,
  );
  const drivers = maskDrivers(settings.drivers) as SmsSettings['drivers'];
  return { ...settings, commands: { ...settings.commands, ...Object.fromEntries(inForce) }, drivers };
}

async function save(
  { tenant, actor }: Caller,
  write: (before?: SmsSettings) => Document,
): Promise<z.input<typeof smsSettings>> {
  const change = (before?: SmsSettings): SmsSettings => {
    const after = validate(smsSettings, unmask(write(before), before), 'body') as SmsSettings;
    refuseUnstorable(after);
    refuseOtherTenants(tenant.slug, after, before);
    return after;
  };
  return show(await tenant.db.$transaction((db) => changeSmsSettings(tenant, db, actor, change)));
}

function unmask(given: Document, before?: SmsSettings): Document {
  const drivers = z.record(z.string(), document).safeParse(given.drivers).data;
  if (!drivers) return given;
  const whole = Object.entries(drivers).map(
    ([name, driver]) => [name, unmaskDriver(name, driver, before && driverNamed(before, name))] as const,
  );
  return { ...given, drivers: Object.fromEntries(whole) };
}

/** Whoever can route to a tenant can send it texts from any phone, so only the operator's file may. */
function refuseOtherTenants(slug: string, after: SmsSettings, before?: SmsSettings): void {
  for (const [name, driver] of Object.entries(after.drivers)) {
    const stored = before && driverNamed(before, name);
    if (JSON.stringify(driver) === JSON.stringify(stored)) continue;
    if ((driver.sharedBy ?? stored?.sharedBy) !== undefined)
      throw fieldError(
        'INVALID_FIELD',
        `drivers.${name}`,
        "is another tenant's, so only config.xml can set it",
      );
    if (driver.cyclosRouting.some(({ toCyclos = slug }) => toCyclos !== slug))
      throw fieldError(
        'INVALID_FIELD',
        `drivers.${name}`,
        'has a route to another tenant, so only config.xml can set it',
      );
  }
}
