import { z } from 'zod';
import type { Control } from '../../../adapters/database/generated/client.js';
import type { ErrorKind } from '../../../domain/errors.js';
import { type ControlKind, LIVE_STATUSES } from '../../../domain/screening/lifecycle.js';
import { notFoundKind } from '../../../services/entities.js';
import {
  type ControlFields,
  type ControlFilter,
  type ControlSort,
  createControl,
  getControl,
  listControls,
  moveControl,
  updateControl,
} from '../../../services/screening/controls.js';
import type { Tenant } from '../../../services/tenants/tenant.js';
import { type Route, route } from '../../http/route.js';
import type { Dialect } from '../errors.js';
import { id, text } from '../fields.js';
import { LIST_DIALECT, opaqueId, subType, transactionType } from './conventions.js';
import { list, LIST_ERRORS, moreReply, toMoreReply } from './lists.js';

interface Controls<New, Changes> {
  kind: ControlKind;
  dialect: Dialect;
  schemas: { create: z.ZodType<New>; update: z.ZodType<Changes>; reply: z.ZodType; filters: z.ZodObject };
  /** The sort that only this kind has. */
  ownSort: ControlSort;
  errors: ErrorKind[];
  toFields: (tenant: Tenant, body: New) => Promise<ControlFields> | ControlFields;
  change: (before: Control, body: Changes) => ControlFields;
  show: (control: Control) => object;
}

const filters = z.object({
  name: text(255).optional().describe('Any part of it, in any case.'),
  status: z.enum(LIVE_STATUSES).optional(),
  account_id: opaqueId.optional(),
  segment_id: opaqueId.optional(),
  portfolio_id: opaqueId.optional(),
  merchant_id: opaqueId.optional(),
  transaction_type: transactionType.optional(),
  sub_type: subType.optional(),
});

export const controlReply = z.object({
  id: z.guid(),
  name: z.string(),
  description: z.string().optional(),
  scopes: z.array(z.record(z.string(), z.string())),
  status: z.enum(LIVE_STATUSES),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
  activatedAt: z.iso.datetime().optional(),
  deactivatedAt: z.iso.datetime().optional(),
});

export function toControlReply({ id, name, description, definition, status, ...times }: Control): object {
  const { createdAt, updatedAt, activatedAt, deactivatedAt } = times;
  return {
    id,
    name,
    description: description ?? undefined,
    ...(definition as object),
    status,
    createdAt,
    updatedAt,
    activatedAt: activatedAt ?? undefined,
    deactivatedAt: deactivatedAt ?? undefined,
  };
}

/** The routes that rules and limits both have. */
export function controlRoutes<New, Changes>({
  kind,
  dialect,
  schemas,
  ownSort,
  errors,
  toFields,
  change,
  show,
}: Controls<New, Changes>): Route[] {
  const title = kind === 'rule' ? 'Rule' : 'Limit';
  const pageReply: z.ZodType<object, object> = moreReply.extend({ [`${kind}s`]: z.array(schemas.reply) });
  const all = {
    path: `/v1/${kind}s`,
    tag: 'Screening',
    dialect,
    wholeNumbers: ['maxAmount'],
  } satisfies Partial<Route>;
  const one = { ...all, path: `${all.path}/{id}` };
  const params = z.object({ id });
  const responses = { 200: { description: `The ${kind}`, schema: schemas.reply } };
  const [notFound, paging] = [
    notFoundKind(kind),
    list(['created_at', 'updated_at', 'name', ownSort], { usual: 10, most: 100 }),
  ];

  return [
    route({
      ...all,
      id: `create${title}`,
      method: 'post',
      summary: `Create a ${kind}, as a draft`,
      permission: 'screening:configure',
      request: { body: schemas.create },
      responses: { 201: responses[200] },
      errors: [...errors, 'NAME_TAKEN'],
      handle: async ({ tenant, actor, body }) => ({
        status: 201,
        body: show(await createControl(tenant, actor, kind, await toFields(tenant, body))),
      }),
    }),

    route({
      ...all,
      id: `list${title}s`,
      method: 'get',
      summary: `List ${kind}s`,
      permission: 'screening:read',
      dialect: LIST_DIALECT,
      request: { query: paging.query.extend(filters.shape).extend(schemas.filters.shape as object) },
      responses: {
        200: {
          description: `A page of ${kind}s`,
          schema: pageReply,
        },
      },
      errors: LIST_ERRORS,
      async handle({ tenant, query }) {
        const keyset = paging.read(query);
        const page = await listControls(tenant, kind, toFilter(query), keyset);
        return { status: 200, body: { [`${kind}s`]: page.rows.map(show), ...toMoreReply(page, keyset) } };
      },
    }),

    route({
      ...one,
      id: `get${title}`,
      method: 'get',
      summary: `Read a ${kind}`,
      permission: 'screening:read',
      request: { params },
      responses,
      errors: [notFound],
      handle: async ({ tenant, params }) => ({
        status: 200,
        body: show(await getControl(tenant.db, { kind, ...params })),
      }),
    }),

    route({
      ...one,
      id: `update${title}`,
      method: 'patch',
      summary: `Change a ${kind}`,
      permission: 'screening:configure',
      request: { params, body: schemas.update },
      responses,
      errors: [
        notFound,
        ...errors,
        'NAME_TAKEN',
        'NOTHING_TO_CHANGE',
        kind === 'rule' ? 'EXPRESSION_LOCKED' : 'FIELD_IS_FIXED',
      ],
      handle: async ({ tenant, actor, params, body }) => ({
        status: 200,
        body: show(await updateControl(tenant, actor, { kind, ...params }, (before) => change(before, body))),
      }),
    }),

    ...(['activate', 'deactivate', 'draft'] as const).map((move) =>
      route({
        ...one,
        id: `${move}${title}`,
        method: 'post',
        path: `${one.path}/${move}`,
        summary: {
          activate: `Put a ${kind} into force`,
          deactivate: `Take a ${kind} out of force`,
          draft: `Make an inactive ${kind} a draft again`,
        }[move],
        permission: 'screening:configure',
        request: { params },
        responses,
        errors: [notFound, 'INVALID_TRANSITION', 'TOO_MANY_ACTIVE'],
        handle: async ({ tenant, actor, params }) => ({
          status: 200,
          body: show(await moveControl(tenant, actor, { kind, ...params }, move)),
        }),
      }),
    ),

    route({
      ...one,
      id: `delete${title}`,
      method: 'delete',
      summary: `Delete a ${kind} that is not active`,
      permission: 'screening:configure',
      request: { params },
      responses: { 204: { description: 'Deleted. Its history stays.', schema: z.undefined() } },
      errors: [notFound, 'INVALID_TRANSITION'],
      async handle({ tenant, actor, params }) {
        await moveControl(tenant, actor, { kind, ...params }, 'delete');
        return { status: 204, body: undefined };
      },
    }),
  ];
}

function toFilter(query: z.output<typeof filters> & { action?: string; limit_type?: string }): ControlFilter {
  const scope = {
    accountId: query.account_id,
    segmentId: query.segment_id,
    portfolioId: query.portfolio_id,
    merchantId: query.merchant_id,
    transactionType: query.transaction_type,
    subType: query.sub_type,
  };
  return { name: query.name, status: query.status, action: query.action, limitType: query.limit_type, scope };
}
