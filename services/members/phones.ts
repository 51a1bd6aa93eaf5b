import type { Tenant } from '../tenants/tenant.js';

export interface MemberAccount {
  id: string;
  ledgerId: string;
  alias: string;
  asset: string;
  scale: number;
}

export interface PhoneOwner {
  id: string;
  username: string;
  name: string;
  smsEnabled: boolean;
  /** Oldest first. */
  accounts: MemberAccount[];
}

/** `phone` is in E.164 form. */
export async function findPhoneOwner(tenant: Tenant, phone: string): Promise<PhoneOwner | undefined> {
  const { rows } = await tenant.pool.query<PhoneOwner>({
    name: 'find_phone_owner',
    text: `SELECT m.id, m.username, m.name, m.sms_enabled AS "smsEnabled", ARRAY(
       SELECT json_build_object('id', a.id, 'ledgerId', a.ledger_id, 'alias', a.alias, 'asset', s.code, 'scale', s.scale)
       FROM accounts a JOIN assets s ON s.ledger_id = a.ledger_id AND s.code = a.asset_code
       WHERE a.member_id = m.id ORDER BY a.id
     ) AS accounts
     FROM members m WHERE m.phone = $1`,
    values: [phone],
  });
  return rows[0];
}
