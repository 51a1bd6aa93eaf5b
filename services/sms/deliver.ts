import pMap from 'p-map';
import type { OutboundText, Prisma } from '../../adapters/database/generated/client.js';
import type { SmsDriver } from '../../adapters/sms/driver.js';
import { createSimulator } from '../../adapters/sms/simulator.js';
import type { SmsDriverName } from '../../domain/sms/settings.js';
import type { Tenant } from '../tenants/tenant.js';

const PHONES_AT_ONCE = 4;

const DRIVERS: Record<SmsDriverName, (tenant: Tenant) => SmsDriver> = {
  simulator: ({ db, vault }) => createSimulator(db, vault),
};

/** Tries once to send each text that is still queued, and says how many remain. */
export async function sendTexts(tenant: Tenant, textIds: string[], workflowId: string): Promise<number> {
  const claimed = await tenant.db.outboundText.updateManyAndReturn({
    where: stillToSend(textIds, workflowId),
    data: { workflowId },
  });

  const byPhone = new Map<string, OutboundText[]>();
  for (const text of claimed.sort((a, b) => textIds.indexOf(a.id) - textIds.indexOf(b.id))) {
    byPhone.set(text.recipient, [...(byPhone.get(text.recipient) ?? []), text]);
  }
  let unsent = 0;
  const sendInOrder = async (texts: OutboundText[]): Promise<void> => {
    for (const text of texts) if (!(await trySending(tenant, text))) unsent += 1;
  };
  await pMap(byPhone.values(), sendInOrder, { concurrency: PHONES_AT_ONCE, stopOnError: false });
  return unsent;
}

/** Gives up on the texts that are still queued, and says how many they were. */
export async function giveUpOnTexts(tenant: Tenant, textIds: string[], workflowId: string): Promise<number> {
  const { count } = await tenant.db.outboundText.updateMany({
    where: stillToSend(textIds, workflowId),
    data: { status: 'failed' },
  });
  if (count > 0) tenant.log.error('Gave up on sending texts', { count });
  return count;
}

/** After a crash the relay can put a text in a second page. It belongs to the workflow that claimed it first. */
function stillToSend(textIds: string[], workflowId: string): Prisma.OutboundTextWhereInput {
  return { id: { in: textIds }, status: 'queued', OR: [{ workflowId: null }, { workflowId }] };
}

async function trySending(tenant: Tenant, text: OutboundText): Promise<boolean> {
  const { id, driver, sender: from, recipient: to } = text;
  const attempts = text.attempts + 1;
  try {
    const body = tenant.vault.open(text.sealedBody).toString();
    await DRIVERS[driver as SmsDriverName](tenant).send({ id, from, to, text: body });
  } catch (error) {
    tenant.metrics.textsSent.inc({ driver, result: 'failed' });
    tenant.log.warn('Could not send a text', { textId: id, driver, attempts, error });
    await tenant.db.outboundText.updateMany({ where: { id }, data: { attempts, lastError: String(error) } });
    return false;
  }
  tenant.metrics.textsSent.inc({ driver, result: 'sent' });
  await tenant.db.outboundText.updateMany({
    where: { id },
    data: { attempts, status: 'sent', sentAt: new Date() },
  });
  return true;
}
