import { z } from 'zod';
import { timeZone } from '../time/zones.js';
import { findPatternProblem } from '../pattern.js';

const networkNumber = z
  .string()
  .regex(/^\+?\d{3,15}$/, 'must be 3 to 15 digits, with or without a leading +');

export const plainName = z
  .string()
  .regex(/^\w[\w.-]{0,63}$/, 'must be up to 64 letters, digits, dots and dashes');

export const pattern = z
  .string()
  .max(500)
  .superRefine((source, context) => {
    const problem = findPatternProblem(source);
    if (problem) context.addIssue(problem);
  });

const credential = z.string().regex(/^[ -~]{1,500}$/, 'must be 1 to 500 characters of printable ASCII');

const address = z
  .string()
  .max(2000)
  .refine((url) => /^https?:\/\/[^/?#@{}\s]+(?:[/?]\S*)?$/.test(url) && URL.canParse(url), {
    error: 'must be an http or https URL, with no password, space or variable before its path',
  });

const urlSecret = z
  .string()
  .regex(/^[\w-]{16,200}$/, 'must be 16 to 200 letters, digits and dashes: try `openssl rand -hex 24`')
  .describe('The gateway must call with `?token=` and this.');

const inboundRoute = z.strictObject({
  fromTargetNumber: networkNumber.describe('The number that members text.'),
  toCyclos: plainName.optional().describe("The tenant's slug. Only `config.xml` can name another tenant."),
  usingPrefix: z
    .string()
    .regex(/^\S{1,30}$/, 'must be one word')
    .optional(),
});

export type InboundRoute = z.output<typeof inboundRoute>;

const common = {
  cyclosRouting: z.array(inboundRoute).max(100).default([]),
  sharedBy: plainName.optional().describe('The tenant that holds the driver. Only `config.xml` sets it.'),
  asciiOnly: z.boolean().default(false).describe('Spell every character in ASCII.'),
  partsPerSecond: z.number().min(0.1).max(10_000).optional(),
  maxParts: z.int().min(1).max(20).default(6).describe('A longer text is failed, never cut short.'),
  timeoutMs: z.int().min(100).max(120_000).default(15_000),
};

const remote = { ...common, partsPerSecond: common.partsPerSecond.default(10) };

const publicUrl = address.describe('This server, as the gateway reaches it.');

const field = (name: string): z.ZodDefault<z.ZodString> => z.string().min(1).max(100).default(name);

export const driverSettings = z.discriminatedUnion(
  'type',
  [
    z.strictObject({ type: z.literal('simulator'), ...common }),
    z.strictObject({
      type: z.literal('twilio'),
      ...remote,
      publicUrl,
      accountSid: z.string().regex(/^AC\w{1,62}$/, 'must be the SID that starts with AC'),
      authToken: credential,
      messagingServiceSid: credential.optional(),
      url: address.default('https://api.twilio.com'),
    }),
    z.strictObject({
      type: z.literal('africastalking'),
      ...remote,
      username: credential,
      apiKey: credential,
      urlSecret,
      url: address.default('https://api.africastalking.com'),
    }),
    z
      .strictObject({
        type: z.literal('vonage'),
        ...remote,
        publicUrl,
        apiKey: credential,
        apiSecret: credential,
        signatureSecret: credential.optional(),
        signatureMethod: z.enum(['md5hash', 'md5', 'sha1', 'sha256', 'sha512']).default('md5hash'),
        urlSecret: urlSecret.optional(),
        url: address.default('https://rest.nexmo.com'),
      })
      .refine((vonage) => (vonage.signatureSecret === undefined) !== (vonage.urlSecret === undefined), {
        path: ['urlSecret'],
        error: 'is required when there is no signatureSecret, and not taken when there is one',
      }),
    z.strictObject({
      type: z.literal('kannel'),
      ...remote,
      publicUrl,
      url: address.describe("The smsbox's `/cgi-bin/sendsms`."),
      username: credential,
      password: credential,
      urlSecret,
    }),
    z
      .strictObject({
        type: z.literal('http'),
        ...remote,
        urlSecret,
        url: address
          .optional()
          .describe('May hold {phoneNumber}, {message}, {from} and {id}, as `body` may.'),
        method: z.enum(['GET', 'POST']).default('POST'),
        username: credential.optional(),
        password: credential.optional(),
        headers: z
          .string()
          .max(4000)
          .regex(/^(?:[\w-]+:[ -~]*(?:\r?\n|$))*$/, 'must be lines such as "Content-Type: application/json"')
          .optional(),
        body: z.string().max(4000).optional(),
        encoding: z.string().max(30).default('UTF-8'),
        successPattern: pattern.optional().describe('What a reply must hold. Its first group is the id.'),
        sender: plainName.optional().describe("A plug-in's sender, in place of `url`."),
        senderParameters: z.string().max(4000).optional(),
        fromField: field('from'),
        toField: field('to'),
        textField: field('text'),
        idField: field('id'),
        sentAtField: field('timestamp'),
        timeZone: timeZone.default('UTC').describe('Of a timestamp that names none.'),
        partReferenceField: field('partReference'),
        partNumberField: field('partNumber'),
        partTotalField: field('partTotal'),
        statusField: field('status'),
        deliveredPattern: pattern.default('delivered|delivrd|success'),
        undeliveredPattern: pattern.default('undeliv.*|failed|rejected|rejectd|expired'),
      })
      .superRefine(({ url, sender, method, body }, context) => {
        const refuse = (name: string, message: string): void =>
          context.addIssue({ code: 'custom', path: [name], message });
        if ((url === undefined) === (sender === undefined))
          refuse('url', 'or sender is required, but not both');
        if (method === 'GET' && body !== undefined) refuse('body', 'is not sent with GET');
        const template = `${url} ${body}`;
        if (url !== undefined && !(template.includes('{message}') && template.includes('{phoneNumber}')))
          refuse('url', 'and body must between them hold {phoneNumber} and {message}');
      }),
  ],
  'must be one of: simulator, twilio, africastalking, vonage, kannel, http',
);

export type DriverSettings = z.output<typeof driverSettings>;

export type DriverOf<Type extends DriverSettings['type']> = Extract<DriverSettings, { type: Type }>;

export function swallowsReservedWords({ type }: DriverSettings): boolean {
  return type === 'twilio' || type === 'vonage';
}

/** Whether tenants other than this one use it. */
export function isShared({ sharedBy, cyclosRouting }: DriverSettings): boolean {
  return sharedBy !== undefined || cyclosRouting.some(({ toCyclos }) => toCyclos !== undefined);
}
