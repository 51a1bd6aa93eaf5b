// What an administrator does to the lines of an import that is ready. It does not pass through the workflow, whose
// history would then hold the passwords that an edit may carry.
import type { Db } from '../../adapters/database/client.js';
import type { Prisma } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { MASK } from '../../domain/definitions/secrets.js';
import { DomainError, fieldError, notFound } from '../../domain/errors.js';
import { tidyCell } from '../../domain/sheets/text.js';
import type { Tenant } from '../tenants/tenant.js';
import { digestOf } from './fingerprint.js';
import { type Job, withJob } from './job.js';
import type { Values } from './kind.js';
import { type Line, openValues, sealCells } from './lines.js';
import { auditImport, getImport, lockImport, requireReady } from './store.js';
import { examine, type Finding, recordFindings } from './validate.js';

export const MAX_LINES_REVISED = 500;

interface Reviser {
  tenant: Tenant;
  actor: Actor;
}

/** Changes the cells that `changes` names. A line whose cells did not match the headers is replaced whole. */
export function editLine(reviser: Reviser, importId: string, number: number, changes: Values): Promise<void> {
  return revise(reviser, importId, [number], 'LINE_EDITED', async (job, lines) => {
    const { layout, tenant } = job;
    const unknown = Object.keys(changes).find((header) => !layout.headers.includes(header));
    if (unknown !== undefined)
      throw fieldError('UNKNOWN_FIELD', `values.${unknown}`, `is not among ${layout.headers.join(', ')}`);

    const edited = lines.map((line) => {
      const before = isAligned(job, line) ? openValues(tenant.vault, layout, line) : {};
      const cells = layout.headers.map((header) => {
        const [given, isSecret] = [changes[header], layout.secretHeaders.includes(header)];
        // A client that sends back what it was shown must not turn a password into its mask.
        if (given === undefined || (isSecret && given === MASK)) return before[header] ?? '';
        return isSecret ? given : tidyCell(given);
      });
      return { ...line, ...sealCells(tenant.vault, layout, cells) };
    });
    return { findings: await examine(job, edited), edited };
  });
}

export function skipLines(reviser: Reviser, importId: string, numbers: number[]): Promise<void> {
  return revise(reviser, importId, numbers, 'LINES_SKIPPED', (_job, lines) =>
    Promise.resolve({ findings: lines.map(({ line }) => ({ line, status: 'skipped', claims: [] })) }),
  );
}

/** Takes skipped lines back, and validates failed ones again, as after the network's set-up has been put right. */
export function includeLines(reviser: Reviser, importId: string, numbers: number[]): Promise<void> {
  return revise(reviser, importId, numbers, 'LINES_INCLUDED', async (job, lines) => {
    const misaligned = lines.find((line) => !isAligned(job, line));
    if (misaligned)
      throw fieldError('INVALID_FIELD', 'lines', `has ${misaligned.line}, which must be edited first`);
    return { findings: await examine(job, lines) };
  });
}

function isAligned({ layout }: Job, { cells }: Line): boolean {
  return cells.length === layout.headers.length;
}

/** The lines that clashed with those which change are validated again too. */
async function revise(
  { tenant, actor }: Reviser,
  importId: string,
  numbers: number[],
  event: string,
  decide: (job: Job, lines: Line[]) => Promise<{ findings: Finding[]; edited?: Line[] }>,
): Promise<void> {
  const found = await getImport(tenant.db, importId);
  requireReady(found);
  const lines = await findLines(tenant.db, { importId, line: { in: numbers } });
  const missing = numbers.find((number) => !lines.some(({ line }) => line === number));
  if (missing !== undefined) throw notFound('import line', String(missing));
  const rivals = await findLines(tenant.db, {
    importId,
    clashesWith: { in: numbers },
    line: { notIn: numbers },
  });

  await withJob(tenant, found, async (job) => {
    const { findings, edited = [] } = await decide(job, lines);
    const ofRivals = await examine(job, rivals);
    await tenant.db.$transaction(async (db) => {
      requireReady(await lockImport(db, importId));
      await advanceVersions(db, importId, [...lines, ...rivals]);
      for (const { line, cells, sealedSecrets } of edited) {
        const digest = 'movesMoney' in job.kind ? digestOf(job.layout, cells) : null;
        await db.importLine.updateMany({ where: { importId, line }, data: { cells, sealedSecrets, digest } });
      }
      await recordFindings(db, importId, [...findings, ...ofRivals]);
      await auditImport(db, actor, found, [event, 'UPDATE'], { lines: numbers });
    });
  });
}

async function findLines(db: Db, where: Prisma.ImportLineWhereInput): Promise<Line[]> {
  const rows = await db.importLine.findMany({ where, orderBy: { line: 'asc' }, take: MAX_LINES_REVISED });
  return rows as unknown as Line[];
}

/** The lines were checked before the lock was taken, so the verdicts stand only if nobody has changed them since. */
async function advanceVersions(db: Db, importId: string, lines: Line[]): Promise<void> {
  const advanced = await db.$executeRaw`
    UPDATE import_lines l SET version = l.version + 1
    FROM unnest(${lines.map(({ line }) => line)}::integer[], ${lines.map(({ version }) => version)}::integer[])
      AS seen (line, version)
    WHERE l.import_id = ${importId}::uuid AND l.line = seen.line AND l.version = seen.version`;
  if (advanced < lines.length)
    throw new DomainError('STALE_VERSION', 'Someone else changed one of these lines just now. Try again.');
}
