// What another installation asks of this one, when this is its MULTI_TENANT_URL.
import { z } from 'zod';
import {
  activeTenant,
  SERVICE,
  tenantConnections,
  toConnections,
} from '../../../adapters/tenants/manager-format.js';
import { orNotFound } from '../../../services/entities.js';
import { ownSource } from '../../../services/tenants/records.js';
import { suspendedError } from '../../../services/tenants/tenant.js';
import { NO_STORE } from '../../http/no-store.js';
import { type Route, route } from '../../http/route.js';
import { id } from '../fields.js';
import { registryOf } from './tenant-reply.js';

const all = { method: 'get', tag: 'Tenants', permission: 'tenants:connect' } as const;

export const managerRoutes: Route[] = [
  route({
    ...all,
    id: 'listActiveTenants',
    path: '/v1/tenants/active',
    summary: 'List the tenants that can be served, as a tenant manager does',
    request: {},
    responses: { 200: { description: 'Their ids, slugs and hosts', schema: z.array(activeTenant) } },
    errors: ['MANAGED_ELSEWHERE'],
    handle: async (_input, context) => ({ status: 200, body: await ownSource(registryOf(context)).list() }),
  }),

  route({
    ...all,
    id: 'getTenantConnections',
    path: '/v1/tenants/{id}/associations/{service}/connections',
    summary: "Read a tenant's database and broker logins, as a tenant manager gives them",
    request: { params: z.object({ id, service: z.literal(SERVICE) }) },
    responses: { 200: { description: 'They hold passwords', schema: tenantConnections } },
    errors: ['MANAGED_ELSEWHERE', 'TENANT_NOT_FOUND'],
    async handle({ params }, context) {
      const config = orNotFound(
        'tenant',
        params.id,
        (await ownSource(registryOf(context)).find(params.id)) ?? null,
      );
      if (config === 'withheld' || config.isSuspended) throw suspendedError();
      return { status: 200, headers: NO_STORE, body: toConnections(config) };
    },
  }),
];
