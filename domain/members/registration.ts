import { z } from 'zod';
import { findPasswordProblem, type PasswordType } from '../access/password.js';
import type { ActiveConfiguration } from '../configuration/active.js';
import type { Definitions } from '../definitions/definitions.js';
import { fieldError, within } from '../errors.js';
import { type AddressColumns, addressForm, MAX_ADDRESSES, readAddress } from './address.js';
import { type CustomValues, readCustomValues } from './custom-fields.js';
import { key } from './key.js';
import { findLoginNameProblem } from './login-name.js';
import { readAll, refuseIfAny } from './problems.js';
import { type ProfileField, profileForm, readEmail, readHiddenFields } from './profile.js';
import { MAX_PHONES, phoneForm, type ProfilePhone, readPhone } from './profile-phone.js';

export const MAX_MEMBER_IMAGES = 10;

export const passwordForm = z.object({
  type: key.optional().describe('`password` by default.'),
  value: z.string().max(500).optional(),
  checkConfirmation: z.boolean().optional(),
  confirmationValue: z.string().max(500).optional(),
  forceChange: z.boolean().optional(),
});

const captchaAnswer = z.object({ challenge: key, response: z.string().max(100) });

/** Every face reads a registration through this, which holds its bounds. */
export const registrationForm = profileForm.required({ name: true }).extend({
  group: key,
  passwords: z.array(passwordForm).max(10).optional(),
  mobilePhones: z.array(phoneForm).max(MAX_PHONES).optional(),
  landLinePhones: z.array(phoneForm).max(MAX_PHONES).optional(),
  addresses: z.array(addressForm).max(MAX_ADDRESSES).optional(),
  images: z.array(key).max(MAX_MEMBER_IMAGES).optional().describe('The ids of temporary images.'),
  skipActivationEmail: z
    .boolean()
    .optional()
    .describe("A manager's: no e-mail is sent, and so none is validated."),
  captcha: captchaAnswer.optional(),
});

export type Registration = z.output<typeof registrationForm>;

export interface RegistrationRules {
  definitions: Definitions;
  /** That of the group to be joined. */
  configuration: ActiveConfiguration;
  fields: ProfileField[];
  isEmailRequired: boolean;
  arePasswordsRequired: boolean;
  mayVerify: boolean;
}

export interface ChosenPassword {
  type: PasswordType;
  value: string;
  mustChange: boolean;
}

export interface Applicant {
  /** Undefined where it is to be generated. */
  username: string | undefined;
  email: string | null;
  profile: CustomValues;
  hiddenFields: string[] | undefined;
  passwords: ChosenPassword[];
  /** Each with the field of the form that it came in. */
  phones: (ProfilePhone & { field: string })[];
  addresses: (AddressColumns & { isDefault: boolean })[];
  images: string[];
}

/** Applies every rule that needs no database. */
export function readRegistration(rules: RegistrationRules, form: Registration): Applicant {
  const { configuration, fields } = rules;
  return readAll<Applicant>({
    username: () => readUsername(configuration, form.username),
    email: () => readEmail(form.email, { isRequired: rules.isEmailRequired }),
    profile: () => readCustomValues(fields, form.customValues ?? {}),
    hiddenFields: () => form.hiddenFields && readHiddenFields(fields, form.hiddenFields),
    passwords: () => readPasswords(rules, form.passwords ?? []),
    phones: () => readPhones(rules, form),
    addresses: () => readAddresses(configuration, form),
    images: () => atLeastOne('images', form.images, configuration.setting('image.required')),
  });
}

function atLeastOne<Item>(field: string, items: Item[] | undefined, isRequired: boolean): Item[] {
  if (isRequired && !items?.length) throw fieldError('MISSING_FIELD', field, 'must have at least one');
  return items ?? [];
}

function readUsername(configuration: ActiveConfiguration, username: string | undefined): string | undefined {
  if (configuration.setting('username.generated')) return undefined;
  refuseIfAny({ username: username ? findLoginNameProblem(configuration, username) : 'is required' });
  return username;
}

function readPasswords(
  { definitions, arePasswordsRequired }: RegistrationRules,
  forms: z.output<typeof passwordForm>[],
): ChosenPassword[] {
  const chosen = forms.flatMap((form, index) =>
    within(`passwords[${index}]`, () => readPassword(definitions, form)),
  );
  const given = new Set(chosen.map(({ type }) => type.name));
  if (given.size < chosen.length) throw fieldError('INVALID_FIELD', 'passwords', 'has a type twice');
  const missing = definitions
    .all('passwordType')
    .find(({ name, mode, atRegistration }) => atRegistration && mode === 'manual' && !given.has(name));
  if (missing && arePasswordsRequired)
    throw fieldError('MISSING_FIELD', 'passwords', `must have one of the type ${missing.name}`);
  return chosen;
}

function readPassword(definitions: Definitions, form: z.output<typeof passwordForm>): ChosenPassword[] {
  const { value, confirmationValue, checkConfirmation = confirmationValue !== undefined } = form;
  const type = definitions.find('passwordType', form.type ?? 'password');
  if (!type) throw fieldError('INVALID_FIELD', 'type', 'names no password type');
  if (!value) return [];
  refuseIfAny({
    value: type.mode === 'manual' ? findPasswordProblem(type, value) : 'cannot be chosen for this type',
    confirmationValue:
      checkConfirmation && confirmationValue !== value ? 'differs from the password' : undefined,
  });
  return [{ type, value, mustChange: form.forceChange ?? false }];
}

function readPhones(
  { configuration, mayVerify }: RegistrationRules,
  form: Registration,
): Applicant['phones'] {
  const read = (list: 'mobilePhones' | 'landLinePhones', isRequired: boolean): Applicant['phones'] =>
    atLeastOne(list, form[list], isRequired).map((phone, index) => ({
      field: `${list}[${index}].number`,
      ...within(`${list}[${index}]`, () =>
        readPhone(configuration, phone, { isMobile: list === 'mobilePhones', mayVerify }),
      ),
    }));
  const { mobiles, landLines } = readAll({
    mobiles: () => read('mobilePhones', configuration.setting('phone.mobileRequired')),
    landLines: () => read('landLinePhones', configuration.setting('phone.landLineRequired')),
  });
  if (new Set(mobiles.map(({ number }) => number)).size < mobiles.length)
    throw fieldError('INVALID_FIELD', 'mobilePhones', 'has a number twice');
  if (mobiles.filter(({ isForSms }) => isForSms).length > 1)
    throw fieldError('INVALID_FIELD', 'mobilePhones', 'can have only one that is enabled for SMS');
  if (mobiles.length + landLines.length > MAX_PHONES)
    throw fieldError(
      'INVALID_FIELD',
      'landLinePhones',
      `and mobilePhones must come to at most ${MAX_PHONES}`,
    );
  return [...mobiles, ...landLines];
}

function readAddresses(
  configuration: ActiveConfiguration,
  { addresses }: Registration,
): Applicant['addresses'] {
  const forms = atLeastOne('addresses', addresses, configuration.setting('address.required'));
  const usual = forms.find(({ defaultAddress }) => defaultAddress) ?? forms[0];
  return forms.map((form, index) => ({
    ...within(`addresses[${index}]`, () => readAddress(configuration, form)),
    isDefault: form === usual,
  }));
}
