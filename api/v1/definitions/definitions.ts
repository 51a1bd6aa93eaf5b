import { z } from 'zod';
import { type KindName, type Named, newName } from '../../../domain/definitions/kind.js';
import { KIND_NAMES, KINDS } from '../../../domain/definitions/kinds.js';
import { masked } from '../../../domain/definitions/secrets.js';
import type { ErrorKind } from '../../../domain/errors.js';
import { define, merging, redefine, undefine } from '../../../services/definitions/change.js';
import type { Editing } from '../../../services/definitions/editing.js';
import { readDefinitions } from '../../../services/definitions/read.js';
import { withoutNulls } from '../../members/http/json.js';
import { type Caller, type Route, route } from '../../http/route.js';
import { text, refuseUnstorable } from '../fields.js';

const label = text(200).trim().min(1).optional().describe('What people see. By default, the name.');

const named = z.object({
  id: z.guid(),
  name: z.string(),
  label: z.string(),
  version: z.int(),
  isBuiltIn: z.boolean(),
});

export const definitionKey = z.object({ key: text(100).describe('Its name or its id.') });

export const WRITE_ERRORS: ErrorKind[] = [
  'ALREADY_TAKEN',
  'SETTING_LOCKED',
  'FIELD_IS_FIXED',
  'TOO_MANY_ITEMS',
];

export function editing<Result>(
  { tenant, actor }: Caller,
  body: unknown,
  edit: (editing: Editing) => Promise<Result>,
): Promise<Result> {
  // This bounds the depth first.
  withoutNulls(body);
  refuseUnstorable(body);
  return tenant.db.$transaction((db) => edit({ tenant, db, actor }));
}

function show(defined: Named): z.input<typeof named> {
  const { id, name, label } = defined;
  return masked({ ...{ id, name, label }, ...defined });
}

/** The five routes that every kind of definition has. The configurations have a list of their own. */
function routesOf(kind: KindName): Route[] {
  const { noun, path, body } = KINDS[kind];
  const [one, title] = [
    `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`,
    kind.replace(/^./, (letter) => letter.toUpperCase()),
  ];
  const operation = kind === 'accountType' ? 'MemberAccountType' : title;
  const reply = named.loose().describe('With the fields that it was made with. A secret is masked.');
  const responses = { 200: { description: `The ${noun}`, schema: reply } };
  const all = { path: `/v1/${path}`, tag: 'Network design', permission: 'members:configure' } as const;
  const single = { ...all, path: `${all.path}/{key}`, errors: ['ENTITY_NOT_FOUND'] as ErrorKind[] };
  const changeable = Object.fromEntries(
    Object.keys(body.shape).map((field) => [field, z.unknown().optional()]),
  );

  return [
    route({
      ...all,
      id: `create${operation}`,
      method: 'post',
      summary: `Define ${one}`,
      request: { body: z.strictObject({ name: newName, label, ...body.shape }) },
      responses: { 201: responses[200] },
      errors: WRITE_ERRORS,
      async handle(input) {
        const made = await editing(input, input.body, (edit) => define(edit, kind, input.body));
        return { status: 201, headers: { Location: `${all.path}/${made.name}` }, body: show(made) };
      },
    }),

    route({
      ...all,
      id: `list${operation}Definitions`,
      method: 'get',
      permission: 'members:read',
      summary: `List every ${noun}`,
      request: {},
      responses: { 200: { description: 'Oldest first', schema: z.object({ items: z.array(reply) }) } },
      handle: async ({ tenant }) => ({
        status: 200,
        body: { items: (await readDefinitions(tenant)).all(kind).map(show) },
      }),
    }),

    route({
      ...single,
      id: `get${operation}`,
      method: 'get',
      permission: 'members:read',
      summary: `Read ${one}`,
      request: { params: definitionKey },
      responses,
      handle: async ({ tenant, params }) => ({
        status: 200,
        body: show((await readDefinitions(tenant)).get(kind, params.key)),
      }),
    }),

    route({
      ...single,
      id: `change${operation}`,
      method: 'patch',
      summary: `Change ${one}`,
      description:
        'A JSON Merge Patch of the fields that it was made with. Null takes a field back to its default.',
      request: {
        params: definitionKey,
        body: z.strictObject({ ...changeable, label, version: z.int().optional() }),
      },
      responses,
      errors: [...single.errors, ...WRITE_ERRORS, 'STALE_VERSION'],
      async handle(input) {
        const { label, version, ...patch } = input.body;
        const change = { label, version, body: merging(patch) };
        return {
          status: 200,
          body: show(await editing(input, patch, (edit) => redefine(edit, kind, input.params.key, change))),
        };
      },
    }),

    route({
      ...single,
      id: `delete${operation}`,
      method: 'delete',
      summary: `Delete ${one} that nothing uses`,
      request: { params: definitionKey },
      responses: { 204: { description: 'Deleted', schema: z.undefined() } },
      errors: [...single.errors, 'STILL_IN_USE'],
      async handle(input) {
        await editing(input, {}, (edit) => undefine(edit, kind, input.params.key));
        return { status: 204, body: undefined };
      },
    }),
  ].filter(({ id }) => id !== 'listConfigurationDefinitions');
}

export const definitionRoutes: Route[] = KIND_NAMES.flatMap(routesOf);
