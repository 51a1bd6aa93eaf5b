export type CredentialKind = 'pin' | 'password';

export const MAX_WRONG_TRIES = 3;
export const BLOCK_DURATION_MS = 24 * 60 * 60 * 1000;

export interface Attempts {
  wrongTries: number;
  blockedUntil: Date | null;
}

/** `just-blocked` is the wrong guess that used up the tries. */
export type CredentialVerdict = 'valid' | 'wrong' | 'just-blocked' | 'blocked';

export function isBlocked({ blockedUntil }: Attempts, now: Date): boolean {
  return blockedUntil !== null && blockedUntil > now;
}

/** While a credential is blocked a right guess gets the same verdict as a wrong one, so it reveals nothing. */
export function judgeGuess(
  attempts: Attempts,
  isRight: boolean,
  now: Date,
): { verdict: CredentialVerdict; attempts: Attempts } {
  if (isBlocked(attempts, now)) return { verdict: 'blocked', attempts };
  if (isRight) return { verdict: 'valid', attempts: { wrongTries: 0, blockedUntil: null } };

  const wrongTries = attempts.wrongTries + 1;
  if (wrongTries < MAX_WRONG_TRIES) return { verdict: 'wrong', attempts: { wrongTries, blockedUntil: null } };
  const blockedUntil = new Date(now.getTime() + BLOCK_DURATION_MS);
  return { verdict: 'just-blocked', attempts: { wrongTries: 0, blockedUntil } };
}
