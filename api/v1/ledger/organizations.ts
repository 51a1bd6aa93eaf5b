import { z } from 'zod';
import { listLedgers, listOrganizations } from '../../../services/ledger/ledgers.js';
import { type Route, route } from '../../http/route.js';
import { entityReply, statusReply, toEntityReply } from './entity.js';
import { PAGE_ERRORS, pageOf, pageQuery, toPageQuery } from './page-query.js';
import { ORGANIZATION_PATH, organizationParams } from './paths.js';

const organizationReply = entityReply
  .extend({ legalName: z.string(), legalDocument: z.string(), status: statusReply })
  .meta({ id: 'Organization' });

const ledgerReply = entityReply
  .extend({ organizationId: z.guid(), name: z.string(), status: statusReply })
  .meta({ id: 'Ledger' });

export const organizationRoutes: Route[] = [
  route({
    id: 'listOrganizations',
    method: 'get',
    path: '/v1/organizations',
    tag: 'Ledger',
    summary: 'List organizations',
    permission: 'ledger:read',
    request: { query: pageQuery },
    responses: { 200: { description: 'A page of organizations', schema: pageOf(organizationReply) } },
    errors: PAGE_ERRORS,
    async handle({ tenant, query }) {
      const organizations = await listOrganizations(tenant, toPageQuery(query));
      const items = organizations.map((organization) => ({
        ...toEntityReply(organization),
        legalName: organization.legalName,
        legalDocument: organization.legalDocument,
        status: { code: organization.status, description: null },
      }));
      return { status: 200, body: { items, page: query.page, limit: query.limit } };
    },
  }),

  route({
    id: 'listLedgers',
    method: 'get',
    path: `${ORGANIZATION_PATH}/ledgers`,
    tag: 'Ledger',
    summary: "List an organization's ledgers",
    permission: 'ledger:read',
    request: { params: organizationParams, query: pageQuery },
    responses: { 200: { description: 'A page of ledgers', schema: pageOf(ledgerReply) } },
    errors: [...PAGE_ERRORS, 'ORGANIZATION_NOT_FOUND'],
    async handle({ tenant, params, query }) {
      const ledgers = await listLedgers(tenant, params.organizationId, toPageQuery(query));
      const items = ledgers.map((ledger) => ({
        ...toEntityReply(ledger),
        organizationId: ledger.organizationId,
        name: ledger.name,
        status: { code: ledger.status, description: null },
      }));
      return { status: 200, body: { items, page: query.page, limit: query.limit } };
    },
  }),
];
