import { z } from 'zod';
import type { Defined } from '../definitions/kinds.js';
import { fieldError } from '../errors.js';
import { customValues } from './custom-fields.js';
import { line } from './line.js';

export type ProfileField = Defined<'profileField'>;

export const profileForm = z.object({
  name: line(200).min(1).optional(),
  username: line(100).optional(),
  email: line(254).optional().describe('An empty one is none.'),
  customValues: customValues
    .optional()
    .describe("Each profile field's name, to its value. An empty one clears the field."),
  hiddenFields: z
    .array(z.string().max(100))
    .max(200)
    .optional()
    .describe('`email`, or profile fields, that other members are not to see.'),
});

export type ProfileForm = z.output<typeof profileForm>;

const emailAddress = z.email();

export function readEmail(
  written: string | undefined,
  { isRequired }: { isRequired: boolean },
): string | null {
  if (!written && isRequired) throw fieldError('MISSING_FIELD', 'email', 'is required');
  if (!written) return null;
  if (!emailAddress.safeParse(written).success)
    throw fieldError('INVALID_FIELD', 'email', 'must be an e-mail address');
  return written.toLowerCase();
}

export function mayBeHidden({ privacy }: ProfileField): boolean {
  return privacy === 'visibleUnlessHidden' || privacy === 'hiddenUnlessShown';
}

/** Whoever asks to hide what cannot be hidden is told so, and not left to believe that it is. */
export function readHiddenFields(fields: ProfileField[], given: string[]): string[] {
  const possible = [
    'email',
    ...fields.filter(({ privacy }) => privacy !== 'visible').map(({ name }) => name),
  ];
  if (given.some((name) => !possible.includes(name)))
    throw fieldError('INVALID_FIELD', 'hiddenFields', `can have only: ${possible.join(', ')}`);
  return [...new Set(given)];
}

/** A member sees and changes all of their own fields but those for managers. */
export function fieldsOpenTo(fields: ProfileField[], { isManager }: { isManager: boolean }): ProfileField[] {
  return fields.filter(({ privacy }) => isManager || privacy !== 'managersOnly');
}
