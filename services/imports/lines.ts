import { type Db, inIndexOrder } from '../../adapters/database/client.js';
import { openJson, sealJson } from '../../adapters/secrets/sealed-json.js';
import type { Vault } from '../../adapters/secrets/vault.js';
import { MASK } from '../../domain/definitions/secrets.js';
import type { LineStatus } from '../../domain/imports/import.js';
import type { Tenant } from '../tenants/tenant.js';
import type { Values } from './kind.js';

export interface Headers {
  headers: string[];
  secretHeaders: string[];
}

export interface StoredCells {
  cells: string[];
  sealedSecrets: Uint8Array<ArrayBuffer> | null;
}

export interface Line extends StoredCells {
  line: number;
  status: LineStatus;
  version: number;
}

/** What has become of a line. */
export interface Verdict {
  line: number;
  status: LineStatus;
  message?: string;
  clashesWith?: number;
  entityId?: string;
  movement?: object;
}

export function sealCells(vault: Vault, { headers, secretHeaders }: Headers, cells: string[]): StoredCells {
  const secrets: Values = {};
  const masked = cells.map((cell, column) => {
    const header = headers[column] ?? '';
    if (cell === '' || !secretHeaders.includes(header)) return cell;
    secrets[header] = cell;
    return MASK;
  });
  const hasSecrets = Object.keys(secrets).length > 0;
  return { cells: masked, sealedSecrets: hasSecrets ? sealJson(vault, secrets) : null };
}

export function maskedValues({ headers }: Headers, cells: string[]): Values {
  return Object.fromEntries(
    headers.flatMap((header, column) => (cells[column] ? [[header, cells[column]]] : [])),
  );
}

export function openValues(vault: Vault, headers: Headers, { cells, sealedSecrets }: StoredCells): Values {
  const values = maskedValues(headers, cells);
  return sealedSecrets ? { ...values, ...(openJson(vault, sealedSecrets) as Values) } : values;
}

/** A page ends with the line that passes this, so that a page of the longest lines fits in memory. */
const BYTES_A_PAGE = 8 * 1024 * 1024;

/** The next lines that have one of the statuses, in the file's order. Only an empty page says that none is left. */
export async function nextLines(
  { pool }: Tenant,
  importId: string,
  { statuses, after, size }: { statuses: LineStatus[]; after: number; size: number },
): Promise<(Line & { message: string | null })[]> {
  const { rows } = await inIndexOrder<Line & { message: string | null }>(
    pool,
    `SELECT line, status, cells, sealed_secrets AS "sealedSecrets", message, version FROM (
       SELECT *, sum(octet_length(cells::text)) OVER (ORDER BY line ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before
       FROM import_lines WHERE import_id = $1 AND line > $2 AND status = ANY ($3) ORDER BY line LIMIT $4
     ) page WHERE coalesce(before, 0) < $5 ORDER BY line`,
    [importId, after, statuses, size, BYTES_A_PAGE],
  );
  return rows;
}

/** It leaves alone a line whose status is no longer among `from`, and one whose movement is fixed unless `isOutcome`. */
export async function writeVerdicts(
  db: Db,
  importId: string,
  verdicts: Verdict[],
  { from, isOutcome = false }: { from: LineStatus[]; isOutcome?: boolean },
): Promise<void> {
  if (verdicts.length === 0) return;
  // The range keeps the plan cheap for rows that the planner has not counted yet.
  await db.$executeRaw`
    UPDATE import_lines l
    SET status = v.status, message = v.message, clashes_with = v."clashesWith", entity_id = v."entityId",
      movement = v.movement
    FROM jsonb_to_recordset(${JSON.stringify(verdicts)}::jsonb)
      AS v (line integer, status text, message text, "clashesWith" integer, "entityId" text, movement jsonb)
    WHERE l.import_id = ${importId}::uuid AND l.line = v.line
      AND l.line BETWEEN ${Math.min(...verdicts.map(({ line }) => line))} AND ${Math.max(...verdicts.map(({ line }) => line))}
      AND l.status = ANY (${from}::text[]) AND (l.movement IS NULL OR ${isOutcome})`;
}
