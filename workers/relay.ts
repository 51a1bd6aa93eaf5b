import pMap from 'p-map';
import { v7 as uuidv7 } from 'uuid';
import type { OutboxEvent } from '../domain/events/event.js';
import type { TextPage, TextRef } from '../domain/sms/operation.js';
import { OUTBOX_SIGNAL, relayPage } from '../services/events/outbox.js';
import type { Tenant } from '../services/tenants/tenant.js';
import { startWorkflow, type Temporal } from '../temporal-config/start.js';
import { workflowIdFor } from '../temporal-config/workflow-ids.js';
import { type Loop, startLoop } from './loop.js';

const PAGE_SIZE = 500;
const STARTS_AT_ONCE = 8;

// The payment events have no subscriber, so they start nothing. A type that is not listed comes from a newer
// version, and is left for a worker that knows it.
const KNOWN_TYPES = [
  'sms.received',
  'sms.queued',
  'payment.posted',
  'payment.held',
  'payment.cancelled',
  'payment.declined',
] as const satisfies OutboxEvent['type'][];

/** Turns one tenant's committed events into workflows. */
export function startRelay(tenant: Tenant, temporal: Temporal): Loop {
  const loop = startLoop('The outbox relay', tenant.log, async () => {
    const page = { types: KNOWN_TYPES, size: PAGE_SIZE };
    const count = await relayPage(tenant, page, (events) => handOver(tenant.id, temporal, events));
    return count === PAGE_SIZE ? 'more' : 'done';
  });
  tenant.signals.listen(OUTBOX_SIGNAL, loop.wake);
  return loop;
}

async function handOver(tenantId: string, temporal: Temporal, events: OutboxEvent[]): Promise<void> {
  const textIds = events.filter((event) => event.type === 'sms.queued').map((event) => event.payload.textId);
  if (textIds.length > 0) {
    await startWorkflow<TextPage>(temporal, 'deliverTexts', {
      workflowId: workflowIdFor(tenantId, 'delivery', uuidv7()),
      input: { tenantId, textIds },
      summary: textIds.length === 1 ? 'Send 1 text' : `Send ${textIds.length} texts`,
    });
  }

  await pMap(
    events.filter((event) => event.type === 'sms.received'),
    ({ payload: { textId, summary } }) =>
      startWorkflow<TextRef>(temporal, 'smsCommand', {
        workflowId: workflowIdFor(tenantId, 'sms', textId),
        input: { tenantId, textId },
        summary,
      }),
    { concurrency: STARTS_AT_ONCE },
  );
}
