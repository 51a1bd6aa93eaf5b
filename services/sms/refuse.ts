import type { CredentialVerdict } from '../../domain/members/credential.js';
import { type Message, message } from '../../domain/sms/messages.js';
import type { FinishedText } from '../../domain/sms/operation.js';
import type { Exchange } from './exchange.js';
import { queueReplies } from './replies.js';

/** Explains a faulty text to its sender, unless they have sent too many. The cap ends reply loops. */
export async function refuse(exchange: Exchange, fault: Message, wake: string[] = []): Promise<FinishedText> {
  if ((await countFault(exchange)) <= exchange.settings.control.maxWrongTries) {
    await queueReplies(exchange, [{ memberId: exchange.memberId, purpose: 'answer', message: fault }]);
  }
  return { status: 'refused', reason: fault.key, wake };
}

export function pinFault(verdict: Exclude<CredentialVerdict, 'valid'>): Message {
  return verdict === 'wrong'
    ? message('error.ORIGINATE_MEMBER_INVALID_CREDENTIALS')
    : message('error.ORIGINATE_MEMBER_BLOCKED_CREDENTIALS');
}

async function countFault({ db, settings, memberId }: Exchange): Promise<number> {
  const now = new Date();
  await db.smsFaultWindow.deleteMany({ where: { memberId, endsAt: { lte: now } } });
  const { faults } = await db.smsFaultWindow.upsert({
    where: { memberId },
    create: {
      memberId,
      faults: 1,
      endsAt: new Date(now.getTime() + settings.control.timeoutInSeconds * 1000),
    },
    update: { faults: { increment: 1 } },
  });
  return faults;
}
