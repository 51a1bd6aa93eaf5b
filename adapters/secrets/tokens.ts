import { hash, randomBytes, timingSafeEqual } from 'node:crypto';

export function newToken(): string {
  return randomBytes(24).toString('base64url');
}

/** For a long random token only. A PIN or a password needs `hashCredential`. */
export function hashToken(token: string): Buffer {
  return hash('sha256', token, 'buffer');
}

export function matchesToken(offered: string, expected: Buffer): boolean {
  return timingSafeEqual(hashToken(offered), expected);
}
