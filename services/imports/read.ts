import type { Import, ImportLine } from '../../adapters/database/generated/client.js';
import { notFound } from '../../domain/errors.js';
import type { ImportStatus, LinesByStatus, LineStatus } from '../../domain/imports/import.js';
import type { KindName } from '../../domain/imports/options.js';
import { type Page, type Paging, readPage } from '../access/paging.js';
import type { Visitor } from '../access/visitor.js';
import type { Tenant } from '../tenants/tenant.js';
import { layoutOf } from './job.js';
import type { Values } from './kind.js';
import { maskedValues } from './lines.js';
import { recallRepeat } from './repeats.js';
import { countLines, getImport } from './store.js';

export interface Progress extends Import {
  byStatus: LinesByStatus;
  warnings: string[];
}

export interface ShownLine extends Pick<ImportLine, 'line' | 'message' | 'entityId'> {
  status: LineStatus;
  values: Values;
}

export async function readImport(tenant: Tenant, id: string): Promise<Progress> {
  const { db } = tenant;
  const found = await getImport(db, id);
  const repeat = await recallRepeat(tenant, found);
  return { ...found, byStatus: await countLines(db, found), warnings: repeat ? [repeat.warning] : [] };
}

/** Newest first. */
export function listImports(
  visitor: Visitor,
  { kind, status, ...paging }: Paging & { kind?: KindName; status?: ImportStatus },
): Promise<Page<Import>> {
  const [imports, where] = [visitor.tenant.db.import, { kind, status }];
  return readPage(visitor, paging, {
    read: (window) => imports.findMany({ where, orderBy: { id: 'desc' }, ...window }),
    count: () => imports.count({ where }),
  });
}

export async function listLines(
  visitor: Visitor,
  importId: string,
  { statuses, from, to, ...paging }: Paging & { statuses?: LineStatus[]; from?: number; to?: number },
): Promise<Page<ShownLine>> {
  const { db } = visitor.tenant;
  const found = await getImport(db, importId);
  const where = { importId, status: statuses && { in: statuses }, line: { gte: from, lte: to } };
  return readPage(visitor, paging, {
    read: async (window) =>
      (await db.importLine.findMany({ where, orderBy: { line: 'asc' }, ...window })).map((row) =>
        show(found, row),
      ),
    count: () => db.importLine.count({ where }),
  });
}

export async function readLine({ db }: Tenant, importId: string, line: number): Promise<ShownLine> {
  const found = await getImport(db, importId);
  const row = await db.importLine.findUnique({ where: { importId_line: { importId, line } } });
  if (!row) throw notFound('import line', String(line));
  return show(found, row);
}

function show(found: Import, { line, status, message, entityId, cells }: ImportLine): ShownLine {
  const values = found.layout ? maskedValues(layoutOf(found), cells as string[]) : {};
  return { line, status: status as LineStatus, message, entityId, values };
}
