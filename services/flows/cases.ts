// The review cases that flows open.
import type { OutboxEvent } from '../../domain/events/event.js';
import { maskSecrets } from '../../domain/flows/secrets.js';
import type { FlowSubject } from '../../domain/reviews/review.js';
import { wakeRelay } from '../events/outbox.js';
import { readSettings } from '../screening/policy.js';
import type { Tenant } from '../tenants/tenant.js';
import type { Execution } from './journal.js';
import { storable } from '../../domain/flows/storable.js';

export interface Question {
  title: string;
  details: object;
  approvals?: number;
  timeoutSeconds?: number;
  allowStarter?: boolean;
}

const MAX_TITLE = 500;
const MAX_DETAILS = 20_000;

/** It is safe to repeat. Silence approves nothing, whatever the screening settings say of payments. */
export async function openCase(
  tenant: Tenant,
  id: string,
  execution: Execution,
  question: Question,
): Promise<void> {
  const { title, details, approvals = 1, timeoutSeconds, allowStarter = true } = question;
  const { reviews } = await readSettings(tenant.db);
  const expireAfter = timeoutSeconds ?? reviews.expireAfterSeconds;
  const after = (seconds: number): Date => new Date(Date.now() + seconds * 1000);
  const subject: FlowSubject = {
    flows: [],
    execution: {
      id: execution.id,
      flowId: execution.version.flowId,
      title: title.slice(0, MAX_TITLE),
      details:
        JSON.stringify(details).length > MAX_DETAILS
          ? { note: 'The details are too long to show.' }
          : maskSecrets(details),
      allowStarter,
    },
  };
  const review = {
    id,
    subject: storable<object>(subject),
    requestedBy: { ...execution.actor, executionId: execution.id },
    approvalsNeeded: approvals,
    escalatesAt: after(Math.min(reviews.escalateAfterSeconds, expireAfter)),
    expiresAt: after(expireAfter),
    finalOutcome: 'reject',
    createdAt: new Date(),
  };
  const event: OutboxEvent = { type: 'review.opened', payload: { reviewId: id } };
  await tenant.db.$transaction(async (db) => {
    const { count } = await db.review.createMany({ data: review, skipDuplicates: true });
    if (count > 0) await db.outboxEvent.create({ data: event });
  });
  wakeRelay(tenant);
}
