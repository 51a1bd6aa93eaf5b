import { createSimulator, type ReceivedText } from '../../adapters/sms/simulator.js';
import { normalizePhone } from '../../domain/sms/settings.js';
import type { Tenant } from '../tenants/tenant.js';
import { readSmsSettings } from './settings.js';

/** What a simulated phone has received. `phone` may be written in any usual way. */
export async function readSimulatedPhone(tenant: Tenant, phone: string): Promise<ReceivedText[]> {
  const settings = await readSmsSettings(tenant.db);
  return createSimulator(tenant.db, tenant.vault).inbox(normalizePhone(phone, settings));
}
