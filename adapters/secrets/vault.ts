import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';

/** Encrypts and fingerprints for one purpose. What one vault seals, no other can open. */
export interface Vault {
  /** Identifies the installation's key without revealing it. */
  keyId: string;
  seal: (plain: Uint8Array | string) => Buffer<ArrayBuffer>;
  /** Throws if the bytes were altered, or sealed with another key. */
  open: (sealed: Uint8Array) => Buffer;
  /** A keyed hash, for looking up a secret that is too short to survive a plain one. */
  fingerprint: (...parts: string[]) => string;
}

export const ENCRYPTION_KEY_BYTES = 32;

const CIPHER = 'aes-256-gcm';
const KEY_ID_BYTES = 4;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Sealed bytes are the key's id, the nonce, the ciphertext and the tag, in that order. */
export function createVault(encryptionKey: Buffer, purpose: string): Vault {
  const derive = (label: string, bytes: number): Buffer =>
    Buffer.from(hkdfSync('sha256', encryptionKey, 'tallystick', label, bytes));
  const keyId = derive('key id', KEY_ID_BYTES);
  const sealingKey = derive(`seal ${purpose}`, 32);
  const fingerprintKey = derive(`fingerprint ${purpose}`, 32);

  return {
    keyId: keyId.toString('hex'),

    seal(plain) {
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv(CIPHER, sealingKey, nonce);
      return Buffer.concat([keyId, nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
    },

    open(sealed) {
      if (!keyId.equals(sealed.subarray(0, KEY_ID_BYTES)))
        throw new Error('Sealed with another encryption key');
      const nonce = sealed.subarray(KEY_ID_BYTES, KEY_ID_BYTES + NONCE_BYTES);
      const decipher = createDecipheriv(CIPHER, sealingKey, nonce, { authTagLength: TAG_BYTES });
      decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
      const ciphertext = sealed.subarray(KEY_ID_BYTES + NONCE_BYTES, -TAG_BYTES);
      return Buffer.concat([decipher.update(ciphertext), decipher.final()]);
    },

    fingerprint: (...parts) =>
      createHmac('sha256', fingerprintKey).update(JSON.stringify(parts)).digest('hex'),
  };
}
