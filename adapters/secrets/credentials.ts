import { hash, verify } from '@node-rs/argon2';

// OWASP's minimum for argon2id, which is the library's default algorithm.
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };

export function hashCredential(secret: string): Promise<string> {
  return hash(secret, COST);
}

export function matchesCredential(guess: string, storedHash: string): Promise<boolean> {
  return verify(storedHash, guess);
}
