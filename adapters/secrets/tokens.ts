import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

export function newToken(): string {
  return randomBytes(24).toString('base64url');
}

/** For a long random token only. A PIN or a password needs `hashCredential`. */
export function hashToken(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

export function matchesToken(offered: string, hash: Buffer): boolean {
  return timingSafeEqual(hashToken(offered), hash);
}
