import type { Tenant } from '../tenants/tenant.js';

/** Links up to `size` committed events into the chain, and says how many. Writers never wait for it. */
export async function extendChain({ pool }: Tenant, size: number): Promise<number> {
  const { rows } = await pool.query<{ linked: number }>('SELECT extend_chain($1) AS linked', [size]);
  return rows[0]?.linked ?? 0;
}
