import { z } from 'zod';
import type { ErrorKind } from '../../../domain/errors.js';
import { type EntityName, notFoundKind } from '../../../services/entities.js';
import type { Tenant } from '../../../services/tenants/tenant.js';
import { type Caller, type Route, route } from '../../http/route.js';
import { id, METADATA_ERRORS } from '../fields.js';
import { type Listing, listRoutes } from './collection-lists.js';

/** What a collection hangs under. `Scope` is the ids in its path. */
export interface Parent<Scope> {
  path: string;
  params: z.ZodObject & z.ZodType<Scope>;
  errors: ErrorKind[];
  /** Throws if it is not there. */
  require: (tenant: Tenant, scope: Scope) => Promise<unknown>;
}

/** A caller, the ids of the parent, and for one entity, its own. */
type InCollection<Scope> = Caller & { scope: Scope };
type AtEntity<Scope> = InCollection<Scope> & { id: string };

interface Collection<Scope, Row, New, Changes, Filter, Shown> {
  entity: EntityName;
  parent: Parent<Scope>;
  schemas: {
    create: z.ZodType<New>;
    update: z.ZodType<Changes>;
    reply: z.ZodType<Shown, Shown>;
  };
  errors: { create: ErrorKind[]; update: ErrorKind[]; delete: ErrorKind[] };
  create: (call: InCollection<Scope>, body: New) => Promise<Row>;
  listing: Listing<InCollection<Scope>, Row, Filter>;
  get: (call: AtEntity<Scope>) => Promise<Row>;
  update: (call: AtEntity<Scope>, body: Changes) => Promise<Row>;
  delete: (call: AtEntity<Scope>) => Promise<unknown>;
  show: (row: Row, scope: Scope) => NoInfer<Shown>;
}

type RawInput = Caller & { params: Record<string, unknown> };

/** The routes that Midaz gives each kind of entity. */
export function collectionRoutes<Scope, Row, New, Changes, Filter, Shown>(
  collection: Collection<Scope, Row, New, Changes, Filter, Shown>,
): Route[] {
  const { entity, parent, schemas, errors, show } = collection;
  const title = entity.replace(/(?:^| )(.)/g, (_start, letter: string) => letter.toUpperCase());
  const idName = `${entity.charAt(0)}${title.slice(1)}Id`;
  const anEntity = `${/^[aeiou]/.test(entity) ? 'an' : 'a'} ${entity}`;
  const reply: z.ZodType = schemas.reply;

  const all = { path: `${parent.path}/${entity.replace(' ', '-')}s`, tag: 'Ledger set-up' } as const;
  const one = { ...all, path: `${all.path}/{${idName}}` };
  const oneParams = parent.params.extend({ [idName]: id });
  const oneErrors = [...parent.errors, notFoundKind(entity)];

  const enter = async ({
    tenant,
    actor,
    permissions,
    logFields,
    params,
  }: RawInput): Promise<AtEntity<Scope>> => {
    const { [idName]: id, ...scope } = params;
    await parent.require(tenant, scope as Scope);
    return { tenant, actor, permissions, logFields, scope: scope as Scope, id: id as string };
  };

  return [
    route({
      ...all,
      id: `create${title}`,
      method: 'post',
      summary: `Create ${anEntity}`,
      permission: 'ledger:configure',
      request: { params: parent.params, body: schemas.create },
      responses: { 201: { description: `The new ${entity}`, schema: reply } },
      errors: [...parent.errors, ...METADATA_ERRORS, ...errors.create],
      async handle(input) {
        const call = await enter(input);
        return { status: 201, body: show(await collection.create(call, input.body), call.scope) };
      },
    }),

    ...listRoutes({ ...collection.listing, parent, entity, title, path: all.path, reply, enter, show }),

    route({
      ...one,
      id: `get${title}`,
      method: 'get',
      summary: `Read ${anEntity}`,
      permission: 'ledger:read',
      request: { params: oneParams },
      responses: { 200: { description: `The ${entity}`, schema: reply } },
      errors: oneErrors,
      async handle(input) {
        const call = await enter(input);
        return { status: 200, body: show(await collection.get(call), call.scope) };
      },
    }),

    route({
      ...one,
      id: `update${title}`,
      method: 'patch',
      summary: `Change ${anEntity}`,
      permission: 'ledger:configure',
      request: { params: oneParams, body: schemas.update },
      responses: { 200: { description: `The ${entity} as it is now`, schema: reply } },
      errors: [...oneErrors, ...METADATA_ERRORS, ...errors.update],
      async handle(input) {
        const call = await enter(input);
        return { status: 200, body: show(await collection.update(call, input.body), call.scope) };
      },
    }),

    route({
      ...one,
      id: `delete${title}`,
      method: 'delete',
      summary: `Delete ${anEntity}`,
      permission: 'ledger:configure',
      request: { params: oneParams },
      responses: { 204: { description: 'Deleted. Its history stays.', schema: z.undefined() } },
      errors: [...oneErrors, ...errors.delete],
      async handle(input) {
        await collection.delete(await enter(input));
        return { status: 204, body: undefined };
      },
    }),
  ];
}
