import { randomInt } from 'node:crypto';
import { drawCaptcha } from '../../adapters/images/codec.js';
import { fieldError, notFound } from '../../domain/errors.js';
import { isUuid } from '../../domain/ids.js';
import { throttleOpenAction } from '../access/guests.js';
import type { Visitor } from '../access/visitor.js';

export interface CaptchaAnswer {
  challenge: string;
  response: string;
}

const LIFE_MS = 15 * 60_000;

/** With none that is easy to mistake for another. */
const ALPHABET = 'ABCDEFGHJKMNPRSTUVWXYZ23456789';

/** Returns the challenge's id. */
export async function createCaptcha(visitor: Visitor): Promise<string> {
  const { tenant, configuration } = visitor;
  await throttleOpenAction(visitor, 'captcha');
  const length = configuration.setting('captcha.length');
  const text = Array.from({ length }, () => ALPHABET.charAt(randomInt(ALPHABET.length))).join('');
  const { id } = await tenant.db.captcha.create({
    data: {
      sealedAnswer: tenant.vault.seal(text),
      picture: new Uint8Array(await drawCaptcha(text)),
      expiresAt: new Date(Date.now() + LIFE_MS),
    },
  });
  return id;
}

export async function captchaPicture({ tenant }: Visitor, id: string): Promise<Buffer> {
  const captcha =
    isUuid(id) && (await tenant.db.captcha.findUnique({ where: { id, expiresAt: { gt: new Date() } } }));
  if (!captcha) throw notFound('captcha', id);
  return Buffer.from(captcha.picture);
}

/** A challenge takes one answer, right or wrong. The caller decides whether its configuration asks for one. */
export async function requireCaptcha({ tenant }: Visitor, answer: CaptchaAnswer | undefined): Promise<void> {
  if (!answer) throw fieldError('MISSING_FIELD', 'captcha', 'is required');
  const [spent] = isUuid(answer.challenge)
    ? await tenant.db.$queryRaw<{ sealed: Uint8Array }[]>`
        DELETE FROM captchas WHERE id = ${answer.challenge}::uuid AND expires_at > now() RETURNING sealed_answer AS sealed`
    : [];
  if (!spent || tenant.vault.open(spent.sealed).toString() !== answer.response.trim().toUpperCase())
    throw fieldError(
      'INVALID_FIELD',
      'captcha',
      `is wrong, used or over ${LIFE_MS / 60_000} minutes old, so ask for a new one`,
    );
}
