import { type Message, render } from '../../domain/sms/messages.js';
import { emit } from '../events/outbox.js';
import type { Exchange } from './exchange.js';

export interface Reply {
  memberId: string;
  /** An inbound text causes at most one reply of each purpose. */
  purpose: 'prompt' | 'answer' | 'notice';
  message: Message;
}

/** Queues each reply once. A member with no phone, or with SMS switched off, gets none. */
export async function queueReplies({ tenant, db, settings, textId }: Exchange, replies: Reply[]): Promise<void> {
  const reachable = await db.member.findMany({
    where: { id: { in: replies.map((reply) => reply.memberId) }, smsEnabled: true },
    select: { id: true, phone: true },
  });
  const data = replies.flatMap(({ memberId, purpose, message }) => {
    const recipient = reachable.find((member) => member.id === memberId)?.phone;
    if (!recipient) return [];
    return {
      key: `${textId}:${purpose}`,
      type: message.key,
      driver: settings.driver,
      sender: settings.number,
      recipient,
      sealedBody: tenant.vault.seal(render(message)),
    };
  });
  const queued = await db.outboundText.createManyAndReturn({ data, skipDuplicates: true, select: { id: true } });
  await emit(
    db,
    queued.map(({ id }) => ({ type: 'sms.queued', payload: { textId: id } })),
  );
}
