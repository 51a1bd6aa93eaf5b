import { randomUUID } from 'node:crypto';
import { expect } from '@jest/globals';
import pg from 'pg';
import { fromConnections } from '../../adapters/tenants/manager-format.js';
import { scratchFolder } from './command.js';
import { eventually } from './eventually.js';
import { clientOf, transactionBody } from './http.js';
import { createIn } from './ledger.js';
import { startNetwork } from './network.js';

export const OPERATOR_KEY = 'the-key-of-the-operator';

/** The demo as the default tenant of an installation that hosts others. */
export async function startHost(settings = {}, nodeFlags?) {
  const STORAGE_DIR = scratchFolder();
  const network = await startNetwork(
    {
      MULTI_TENANT_ENABLED: 'true',
      OPERATOR_API_KEY: OPERATOR_KEY,
      STORAGE_DIR,
      ...settings,
    },
    nodeFlags,
  );
  return Object.assign(
    network,
    operatorOf(() => network.server.url),
  );
}

/** `urlOf` is asked each time, since a server that restarts takes a new port. */
export function operatorOf(urlOf) {
  const as = (key) => clientOf(urlOf(), key);
  const operator = () => as(OPERATOR_KEY);

  const ended = ({ id }) =>
    eventually(async () => {
      const { body } = await operator().get(`/v1/tenant-operations/${id}`);
      expect(body.status).toMatch(/^(done|failed|cancelled)$/);
      return body;
    });

  async function request(fields = {}) {
    const asset = { code: 'UNITS', name: 'Units' };
    const { status, body } = await operator().post('/v1/tenants', {
      slug: `t${randomUUID().slice(-8)}`,
      asset,
      ...fields,
    });
    expect([status, body.message]).toEqual([202, undefined]);
    return body;
  }

  return {
    as,
    operator,
    ended,
    request,

    /** An active tenant with the account `@shop`, which `pay` pays from outside. */
    async addTenant(fields?) {
      const made = await request(fields);
      expect(await ended(made.operation)).toMatchObject({ status: 'done', error: null });
      const api = () => as(made.administratorKey);
      const ledger = await api().ledgerPath();
      const shop = await createIn(api(), `${ledger}/accounts`, {
        assetCode: 'UNITS',
        type: 'deposit',
        alias: '@shop',
      });
      return {
        ...made,
        api,
        ledger,
        shop,
        path: `/v1/tenants/${made.id}`,
        pay: (value = '1', client = api()) =>
          client.post(`${ledger}/transactions/json`, transactionBody('@external/UNITS', '@shop', value)),
        available: async () =>
          (await api().get(`${ledger}/accounts/alias/@shop/balances`)).body.items[0].available,
        database: async () =>
          fromConnections(
            (await operator().get(`/v1/tenants/${made.id}/associations/tallystick/connections`)).body,
          ).database,
      };
    },
  };
}

/** Runs one statement on a connection of its own. */
export async function queryAt({ url, schema }, text) {
  const client = new pg.Client({ connectionString: url, options: schema && `-c search_path=${schema}` });
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

/** The names of the roles, databases and schemas that are, or look like, a tenant's. */
export async function namesInPostgres(sql, tenantId) {
  const rows = await sql(
    `SELECT name FROM (SELECT rolname FROM pg_roles UNION ALL SELECT datname FROM pg_database UNION ALL SELECT nspname FROM pg_namespace) n (name)
     WHERE name LIKE $1 ORDER BY name`,
    [`%${tenantId.replaceAll('-', '')}%`],
  );
  return rows.map(({ name }) => name);
}
