import { withinTimeLimit } from '../../adapters/database/client.js';
import { Prisma } from '../../adapters/database/generated/client.js';
import { allOf, createdWithin, type DateRange, type KeysetQuery } from '../../adapters/database/keyset.js';
import { type DeliveryState, deliveryOf } from '../../domain/sms/arrival.js';
import type { Tenant } from '../tenants/tenant.js';

export interface LogFilter extends DateRange {
  direction?: 'in' | 'out';
  type?: string;
  status?: string;
  /** In E.164 form. */
  phone?: string;
  member?: string;
}

export interface LogEntry {
  id: string;
  direction: 'in' | 'out';
  type: string | null;
  status: string;
  driver: string;
  from: string;
  to: string | null;
  text: string | null;
  member: string | null;
  chargedMember: string | null;
  free: boolean | null;
  error: string | null;
  errorDetail: string | null;
  encoding: string | null;
  parts: number | null;
  attempts: number | null;
  delivery: DeliveryState | null;
  deliveryDetail: string | null;
  createdAt: Date;
}

type Row = Omit<LogEntry, 'delivery' | 'deliveryDetail'> & {
  sealedCopy: Uint8Array | null;
  reports: ({ state: DeliveryState; detail: string } | null)[];
};

const { sql, raw } = Prisma;

/** A page of texts in both directions, with their secrets hidden. */
export async function readSmsLog(
  tenant: Tenant,
  filter: LogFilter,
  { limit, order, after }: KeysetQuery,
): Promise<{ rows: LogEntry[]; hasMore: boolean }> {
  const { direction, type, status, phone, member } = filter;
  const page = (texts: Prisma.Sql): Prisma.Sql => sql`(
    SELECT * FROM (${texts}) t WHERE ${allOf([
      createdWithin(filter),
      direction && sql`t.direction = ${direction}`,
      type && sql`t.type = ${type}`,
      status && sql`t.status = ${status}`,
      phone && sql`t.phone = ${phone}`,
      member && sql`t.member_id = (SELECT id FROM members WHERE lower(username) = lower(${member}))`,
      after && sql`t.id ${raw(order === 'ASC' ? '>' : '<')} ${after}::uuid`,
    ])} ORDER BY t.id ${raw(order)} LIMIT ${limit + 1})`;

  const rows = await withinTimeLimit(
    tenant.db,
    (db) => db.$queryRaw<Row[]>`
    SELECT t.id, direction, type, status, driver, sender AS from, recipient AS to, masked_body AS text,
      sealed_copy AS "sealedCopy", free, error, last_error AS "errorDetail", encoding, parts, attempts,
      t.created_at AS "createdAt",
      (SELECT username FROM members WHERE id = member_id) AS member,
      (SELECT username FROM members WHERE id = charged_member_id) AS "chargedMember",
      to_json(ARRAY(
        SELECT (SELECT json_build_object('state', state, 'detail', detail) FROM delivery_reports r
          WHERE r.driver = t.driver AND r.gateway_id = part)
        FROM unnest(gateway_ids) part
      )) AS reports
    FROM (${page(INBOUND)} UNION ALL ${page(OUTBOUND)}) t ORDER BY t.id ${raw(order)} LIMIT ${limit + 1}`,
  );
  return { rows: rows.slice(0, limit).map((row) => toEntry(tenant, row)), hasMore: rows.length > limit };
}

const INBOUND = sql`
  SELECT id, 'in' AS direction, type, coalesce(reading ->> 'status', 'unread') AS status, driver, sender, recipient,
    sender AS phone, member_id, NULL::uuid AS charged_member_id, masked_body, NULL::bytea AS sealed_copy,
    NULL::boolean AS free, reading ->> 'reason' AS error, NULL::text AS last_error, NULL::text AS encoding,
    NULL::integer AS parts, NULL::integer AS attempts, '{}'::text[] AS gateway_ids, received_at AS created_at
  FROM inbound_texts`;

const OUTBOUND = sql`
  SELECT id, 'out' AS direction, type, status::text, driver, sender, recipient, recipient AS phone, member_id,
    charged_member_id, NULL::text AS masked_body, sealed_copy, bundle_id IS NULL OR status = 'failed' AS free, error,
    last_error, encoding, parts, attempts, gateway_ids, created_at
  FROM outbound_texts`;

function toEntry({ vault }: Tenant, { sealedCopy, reports, ...row }: Row): LogEntry {
  const delivery = deliveryOf(reports.map((report) => report?.state)) ?? null;
  return {
    ...row,
    text: sealedCopy ? vault.open(sealedCopy).toString() : row.text,
    delivery,
    deliveryDetail: reports.find((report) => report?.state === delivery)?.detail ?? null,
  };
}
