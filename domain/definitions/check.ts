import { POSSIBLE_FOR } from '../access/permissions.js';
import { checkConfiguration } from '../configuration/check.js';
import { fieldError, within } from '../errors.js';
import { checkIdentityProvider } from '../identity/kind.js';
import type { CustomField } from '../members/custom-fields.js';
import { OWN_CHANNELS } from '../payments/payment.js';
import type { Definitions } from './definitions.js';
import type { KindName } from './kind.js';
import type { Defined } from './kinds.js';

/** Throws, or gives the definition as it is to be stored, if that differs. */
type Check<Name extends KindName> = (
  changed: Defined<Name>,
  before: Defined<Name> | undefined,
  definitions: Definitions,
) => Defined<Name> | undefined;

const BUILT_IN_FIELDS = ['name', 'username', 'email', 'mobilePhone', 'accountNumber', 'phone', 'image'];

/** The rules of each kind that its schema cannot express, and that need no database. */
export const CHECKS: { [Name in KindName]?: Check<Name> } = {
  configuration: checkConfiguration,

  group({ role, permissions = [], accountTypes, consoleRole }, _before, definitions): undefined {
    const beyond = permissions.find((each) => !POSSIBLE_FOR[role].includes(each));
    if (beyond) throw fieldError('INVALID_FIELD', 'permissions', `has ${beyond}, which no ${role} can have`);
    if (role === 'administrator' && accountTypes.length > 0)
      throw fieldError(
        'INVALID_FIELD',
        'accountTypes',
        'must be empty, since administrators hold no accounts',
      );
    if (consoleRole && role !== 'administrator')
      throw fieldError('INVALID_FIELD', 'consoleRole', 'is only for a group of administrators');
    const ofSystem = accountTypes.find((name) => definitions.get('accountType', name).systemAccount);
    if (ofSystem)
      throw fieldError('INVALID_FIELD', 'accountTypes', `has ${ofSystem}, which is the network's own`);
  },

  profileField(field, _before, definitions): undefined {
    if (field.unique && definitions.find('tokenType', field.name))
      throw fieldError('INVALID_FIELD', 'name', 'is that of a token type');
    if (BUILT_IN_FIELDS.includes(field.name))
      throw fieldError('INVALID_FIELD', 'name', 'is that of a built-in field');
    checkCustomField(field);
  },

  channel({ name }): undefined {
    if (OWN_CHANNELS.includes(name.toLowerCase())) throw fieldError('INVALID_FIELD', 'name', 'is reserved');
  },

  adField: checkCustomField,

  recordType({ owner, memberAccess, fields }): undefined {
    if (owner === 'system' && memberAccess !== 'none')
      throw fieldError('INVALID_FIELD', 'memberAccess', "must be none, for the system's records");
    if (new Set(fields.map(({ name }) => name)).size < fields.length)
      throw fieldError('INVALID_FIELD', 'fields', 'has a name twice');
    for (const [index, field] of fields.entries())
      within(`fields[${index}]`, () => {
        checkCustomField(field);
      });
  },

  tokenType({ name, minLength, maxLength }, _before, definitions): undefined {
    if (BUILT_IN_FIELDS.includes(name) || definitions.find('profileField', name)?.unique)
      throw fieldError('INVALID_FIELD', 'name', 'is that of a field that identifies members');
    if (maxLength < minLength) throw fieldError('INVALID_FIELD', 'maxLength', 'is below minLength');
  },

  identityProvider: checkIdentityProvider,

  passwordType({ minLength, maxLength, onlyDigits, requires, mode, atRegistration }): undefined {
    if (maxLength < minLength) throw fieldError('INVALID_FIELD', 'maxLength', 'is below minLength');
    if (onlyDigits && requires.some((each) => each !== 'digit'))
      throw fieldError('INVALID_FIELD', 'requires', 'asks for more than digits, against onlyDigits');
    if (mode === 'otp' && atRegistration)
      throw fieldError('INVALID_FIELD', 'atRegistration', 'is not for a one-time password');
  },

  webService({ id, runAs, httpUsername, httpPassword, mappings }, _before, definitions): undefined {
    if (runAs === 'httpUser' && (httpUsername === undefined || httpPassword === undefined))
      throw fieldError('MISSING_FIELD', 'httpUsername', 'and httpPassword are required to run as httpUser');
    const shapeOf = (mapping: string): string => mapping.replace(/\{\w+\}/g, '{}');
    const shapes = mappings.map(shapeOf);
    const twin = definitions
      .all('webService')
      .find((other) => other.id !== id && other.mappings.some((each) => shapes.includes(shapeOf(each))));
    if (twin) throw fieldError('ALREADY_TAKEN', 'mappings', `has one that ${twin.name} has`);
  },
};

function checkCustomField({ type, options }: CustomField): undefined {
  if (type.endsWith('Selection') !== options.length > 0)
    throw fieldError('INVALID_FIELD', 'options', 'must be given for a selection, and only for one');
  if (new Set(options.map(({ name }) => name)).size < options.length)
    throw fieldError('INVALID_FIELD', 'options', 'has a name twice');
}
