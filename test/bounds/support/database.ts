// Ways to bring a network to a bound without the calls, or the time, that it would take.
import { expect } from '@jest/globals';
import pg from 'pg';
import { eventually } from '../../support/eventually.js';

/** Adds `count` copies of a row that `where` finds. `changes` has SQL by column, in which `n` numbers the copy. */
export async function copy({ sql }, table, where, count, changes = {}) {
  const columns = await sql(
    `SELECT column_name AS name, data_type AS type FROM information_schema.columns
     WHERE table_name = $1 AND table_schema = current_schema() AND coalesce(column_default, '') NOT LIKE 'nextval%'`,
    [table],
  );
  const usual = ({ name, type }) =>
    name === 'id' && type === 'uuid' ? 'nth_id(stem, n)' : `original."${name}"`;
  await sql(
    `WITH stem AS MATERIALIZED (SELECT id_stem(clock_timestamp()) AS stem)
     INSERT INTO ${table} (${columns.map(({ name }) => `"${name}"`)})
     SELECT ${columns.map((column) => changes[column.name] ?? usual(column))}
     FROM stem, (SELECT * FROM ${table} WHERE ${where} LIMIT 1) original, generate_series(1, ${count}) n`,
  );
  await sql(`ANALYZE ${table}`);
}

export const countOf = async ({ sql }, table, where = 'true') =>
  (await sql(`SELECT count(*)::int FROM ${table} WHERE ${where}`))[0].count;

/** Copies one of the rows that `where` finds, until it finds `total`. */
export async function fill(network, table, where, total, changes?) {
  await copy(network, table, where, total - (await countOf(network, table, where)), changes);
  expect(await countOf(network, table, where)).toBe(total);
}

/** SQL for a text that no other row has. */
export const UNIQUE = `'copy' || replace(gen_random_uuid()::text, '-', '')`;

export const age = ({ sql }, table, columns, interval, where = 'true') =>
  sql(`UPDATE ${table} SET ${columns.map((name) => `${name} = ${name} - $1::interval`)} WHERE ${where}`, [
    interval,
  ]);

/** Holds the locks that `statement` takes, until the result is called. */
export async function locking({ url, schema }, statement) {
  const client = new pg.Client({ connectionString: url, options: schema && `-c search_path=${schema}` });
  await client.connect();
  await client.query(`BEGIN; ${statement}`);
  return () => client.end();
}

/** Holds up inserts into a table until the result is called. It takes no lock, so no lock time-out ends the wait. */
export async function stall({ sql }, table) {
  await sql(`
    CREATE TABLE IF NOT EXISTS stalled (name text);
    CREATE OR REPLACE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      WHILE EXISTS (SELECT FROM stalled WHERE name = TG_TABLE_NAME) LOOP PERFORM pg_sleep(0.05); END LOOP;
      RETURN NULL;
    END $$;
    CREATE OR REPLACE TRIGGER stall BEFORE INSERT ON ${table} EXECUTE FUNCTION stall();
    INSERT INTO stalled VALUES ('${table}')`);
  return () => sql('DELETE FROM stalled');
}

export const untilStalled = (network) =>
  eventually(async () =>
    expect(
      await countOf(network, 'pg_stat_activity', `wait_event = 'PgSleep' AND datname = current_database()`),
    ).toBeGreaterThan(0),
  );
