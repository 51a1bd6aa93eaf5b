// Drafting flows, and reading them.
import type { Db } from '../../adapters/database/client.js';
import type * as rows from '../../adapters/database/generated/client.js';
import { inOrderOf, type KeysetQuery } from '../../adapters/database/keyset.js';
import { openJson, sealJson } from '../../adapters/secrets/sealed-json.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import { checkDraft, checkRunnable } from '../../domain/flows/check.js';
import type { JsonObject } from '../../domain/flows/data/json.js';
import { compensationOf, type Definition } from '../../domain/flows/definition.js';
import type { FlowStatus, Graph } from '../../domain/flows/graph.js';
import { nodeError } from '../../domain/flows/nodes.js';
import { unmaskTokens } from '../../domain/flows/secrets.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { changeRecord, pageOfRecords, type RecordSort, requireStatus } from './records.js';
import { resolveCall } from './resolve.js';

export interface Draft extends Graph {
  name: string;
  description?: string | null;
  metadata?: JsonObject | null;
}

export type Flow = Omit<rows.Flow, 'sealedGraph' | 'status' | 'metadata'> &
  Graph & { status: FlowStatus; metadata: JsonObject | null };

export function openFlow(tenant: Tenant, { sealedGraph, ...row }: rows.Flow): Flow {
  return { ...row, ...(openJson(tenant.vault, sealedGraph) as Graph) } as Flow;
}

export async function getFlow(tenant: Tenant, id: string, db: Db = tenant.db): Promise<Flow> {
  return openFlow(tenant, orNotFound('workflow', id, await db.flow.findUnique({ where: { id } })));
}

export async function listFlows(
  tenant: Tenant,
  status: FlowStatus | undefined,
  query: KeysetQuery<RecordSort>,
): Promise<{ rows: Flow[]; hasMore: boolean }> {
  const { ids, hasMore } = await pageOfRecords(tenant, 'workflow', { status }, query);
  const found = await tenant.db.flow.findMany({ where: { id: { in: ids } } });
  return { rows: inOrderOf(ids, found).map((row) => openFlow(tenant, row)), hasMore };
}

export async function countFlows({ db }: Tenant): Promise<Map<string, number>> {
  return new Map(
    (await db.flow.groupBy({ by: ['status'], _count: true })).map(({ status, _count }) => [status, _count]),
  );
}

export async function createFlow(tenant: Tenant, actor: Actor, draft: Draft): Promise<Flow> {
  await checkCalls(tenant, draft);
  return insert(tenant, actor, unmaskTokens(draft, []));
}

/** A copy is not checked, since mending it may be why it is made. */
export async function cloneFlow(tenant: Tenant, actor: Actor, id: string, name: string): Promise<Flow> {
  const { description, nodes, edges } = await getFlow(tenant, id);
  return insert(tenant, actor, { name, description, nodes, edges });
}

export async function replaceFlow(tenant: Tenant, actor: Actor, id: string, draft: Draft): Promise<Flow> {
  const requireDraft = (flow: Flow): void => requireStatus(flow, ['draft'], 'be edited', 'FLOW_LOCKED');
  requireDraft(await getFlow(tenant, id));
  await checkCalls(tenant, draft);
  return changeRecord(tenant, actor, { type: 'workflow', action: 'UPDATE', id }, async (db) => {
    const before = await getFlow(tenant, id, db);
    requireDraft(before);
    const metadata = draft.metadata && { ...before.metadata, ...draft.metadata };
    const data = columnsOf(tenant, { ...unmaskTokens(draft, before.nodes), metadata });
    return openFlow(tenant, await db.flow.update({ where: { id }, data }));
  });
}

/** Its executions stay, and those that are running go on. */
export async function deleteFlow(tenant: Tenant, actor: Actor, id: string): Promise<void> {
  await changeRecord(tenant, actor, { type: 'workflow', action: 'DELETE', id }, async (db) => {
    requireStatus(await getFlow(tenant, id, db), ['draft', 'inactive'], 'be deleted', 'FLOW_LOCKED');
    return db.flow.delete({ where: { id } });
  });
}

/** All that a flow must pass before it runs, or is given a dry run. */
export async function checkWhole(tenant: Tenant, graph: Graph): Promise<Definition> {
  await checkCalls(tenant, graph);
  return checkRunnable(graph);
}

/** Each call, and each undo, must name an executor and a configuration that can be used now. */
async function checkCalls(tenant: Tenant, graph: Graph): Promise<void> {
  for (const [node, index] of checkDraft(graph)) {
    for (const [prefix, call] of [
      ['', node.data],
      ['compensation.', compensationOf(node)],
    ] as const) {
      try {
        if (call) await resolveCall(tenant, call);
      } catch (error) {
        const [fault] = error instanceof DomainError ? Object.entries(error.fields ?? {}) : [];
        throw fault
          ? nodeError((error as DomainError).kind, { id: node.id, index }, fault[1], prefix + fault[0])
          : error;
      }
    }
  }
}

function insert(tenant: Tenant, actor: Actor, draft: Draft): Promise<Flow> {
  return changeRecord(tenant, actor, { type: 'workflow', action: 'CREATE' }, async (db) =>
    openFlow(tenant, await db.flow.create({ data: columnsOf(tenant, draft) })),
  );
}

function columnsOf(
  tenant: Tenant,
  { name, description, metadata, nodes, edges }: Draft,
): rows.Prisma.FlowCreateInput {
  return {
    name,
    description: description ?? null,
    metadata: metadata ?? undefined,
    sealedGraph: sealJson(tenant.vault, { nodes, edges }),
  };
}
