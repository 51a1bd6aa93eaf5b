import { apply as mergePatch } from 'tiny-merge-patch';
import { v7 as uuidv7 } from 'uuid';
import type { Prisma } from '../../adapters/database/generated/client.js';
import { CHECKS } from '../../domain/definitions/check.js';
import type { Definitions } from '../../domain/definitions/definitions.js';
import type { KindName, Named } from '../../domain/definitions/kind.js';
import {
  type Defined,
  type InputOf,
  KIND_NAMES,
  KINDS,
  referencesOf,
} from '../../domain/definitions/kinds.js';
import { mapSecrets, MASK, masked } from '../../domain/definitions/secrets.js';
import { DomainError, fieldError, refuseIfStale } from '../../domain/errors.js';
import { validate } from '../../domain/validate.js';
import { recordChange } from '../audit/record.js';
import type { Editing } from './editing.js';
import { effectsOf } from './effects.js';
import { loadDefinitions } from './read.js';

const MAX_OF_A_KIND = 500;

export type NewDefinition<Name extends KindName> = InputOf<Name> & {
  name: string;
  label?: string;
  id?: string;
};

export async function define<Name extends KindName>(
  editing: Editing,
  kind: Name,
  { id = uuidv7(), name, label = name, ...body }: NewDefinition<Name>,
): Promise<Defined<Name>> {
  const definitions = await takeTurn(editing);
  const others = definitions.all(kind);
  if (others.some((other) => other.name.toLowerCase() === name.toLowerCase()))
    throw fieldError('ALREADY_TAKEN', 'name', 'is already taken');
  if (others.length >= MAX_OF_A_KIND)
    throw new DomainError('TOO_MANY_ITEMS', `A network has at most ${MAX_OF_A_KIND} of these.`);
  return save(editing, kind, definitions, { id, name, label, version: 1, isBuiltIn: false }, body);
}

/** `change` is given the body, and returns the new one. A secret that comes back masked is kept. */
export async function redefine<Name extends KindName>(
  editing: Editing,
  kind: Name,
  key: string,
  change: { label?: string; version?: number; body: (before: Record<string, unknown>) => object },
): Promise<Defined<Name>> {
  const definitions = await takeTurn(editing);
  const before = definitions.get(kind, key);
  refuseIfStale(change.version, before);
  const [named, old] = split(before);
  const body = mapSecrets(change.body(old), (secret, earlier) => (secret === MASK ? earlier : secret), old);
  const label = change.label ?? named.label;
  return save(editing, kind, definitions, { ...named, label, version: named.version + 1 }, body, before);
}

/** As in JSON Merge Patch: null takes a field back to its default, or a setting back to being inherited. */
export function merging(patch: object): (before: Record<string, unknown>) => object {
  return (before) => mergePatch<object, object>(before, patch);
}

export async function undefine(editing: Editing, kind: KindName, key: string): Promise<void> {
  const definitions = await takeTurn(editing);
  const before = definitions.get(kind, key);
  const refusal = (reason: string): DomainError =>
    new DomainError('STILL_IN_USE', `The ${KINDS[kind].noun} cannot be deleted: ${reason}.`);
  if (before.isBuiltIn) throw refusal('it is built in');
  const user = findUser(definitions, kind, before);
  if (user !== undefined) throw refusal(`${user} uses it`);
  const data = await effectsOf(kind).findData?.(editing, before);
  if (data !== undefined) throw refusal(`it still has ${data}`);

  await editing.db.definition.delete({ where: { id: before.id } });
  await finish(editing, kind, 'DELETE', before.id, { before });
}

/** Changes take turns, so each is checked against all the others. */
async function takeTurn({ tenant, db }: Editing): Promise<Definitions> {
  const { revision } = await db.definitionsRevision.update({
    where: { id: 1 },
    data: { revision: { increment: 1 } },
  });
  return loadDefinitions(db, tenant.vault, revision);
}

async function save<Name extends KindName>(
  editing: Editing,
  kind: Name,
  definitions: Definitions,
  named: Named,
  given: object,
  before?: Defined<Name>,
): Promise<Defined<Name>> {
  const changed = { ...(validate(KINDS[kind].body, given, 'body') as object), ...named } as Defined<Name>;
  refuseFixedChanges(kind, changed, before);
  for (const { field, kind: other, name } of referencesOf(kind, changed)) {
    const isItself = other === kind && name === changed.name && field !== 'parent';
    if (!isItself && definitions.find(other, name)?.name !== name)
      throw fieldError('INVALID_FIELD', field, `has ${name}, which is the name of no ${KINDS[other].noun}`);
  }
  const after = CHECKS[kind]?.(changed, before, definitions) ?? changed;
  await effectsOf(kind).prepare?.({ ...editing, definitions }, after, before);

  const seal = (secret: string): string => editing.tenant.vault.seal(secret).toString('base64');
  const row = { ...named, kind, body: mapSecrets(split(after)[1], seal) as Prisma.InputJsonObject };
  await editing.db.definition.upsert({ where: { id: row.id }, create: row, update: row });
  await finish(editing, kind, before ? 'UPDATE' : 'CREATE', named.id, { before, after });
  return after;
}

function refuseFixedChanges(kind: KindName, changed: Named, before?: Named): void {
  if (!before) return;
  const [now, then] = [split(changed)[1], split(before)[1]];
  const field = KINDS[kind].fixed?.find((each) => now[each] !== then[each]);
  if (field !== undefined) throw fieldError('FIELD_IS_FIXED', field, 'cannot change');
}

async function finish(
  editing: Editing,
  kind: KindName,
  action: 'CREATE' | 'UPDATE' | 'DELETE',
  id: string,
  context: { before?: Named; after?: Named },
): Promise<void> {
  const { tenant, db, actor } = editing;
  const { follow } = effectsOf(kind);
  if (follow) await follow({ ...editing, definitions: await loadDefinitions(db, tenant.vault, 0) });
  const resourceType = KINDS[kind].noun.replaceAll(' ', '_');
  await recordChange(db, {
    eventType: `${resourceType.toUpperCase()}_${action}D`,
    action,
    resourceType,
    resourceId: id,
    actor,
    context: masked(context),
  });
}

function findUser(definitions: Definitions, kind: KindName, { id, name }: Named): string | undefined {
  for (const other of KIND_NAMES) {
    const user = definitions
      .all(other)
      .find(
        (each) =>
          each.id !== id && referencesOf(other, each).some((to) => to.kind === kind && to.name === name),
      );
    if (user) return `the ${KINDS[other].noun} ${user.name}`;
  }
  return undefined;
}

function split({ id, name, label, version, isBuiltIn, ...body }: Named): [Named, Record<string, unknown>] {
  return [{ id, name, label, version, isBuiltIn }, body];
}
