-- Version 1
-- Links up to `size` events of the backlog into the audit chain, and returns how many: none while another caller is at
-- it. Stored hashes depend on what is hashed, so that can never change. services/audit/verify-chain.ts works it out
-- for itself, since a check must not trust a routine.

CREATE OR REPLACE FUNCTION extend_chain(size integer) RETURNS integer LANGUAGE plpgsql
  SET plan_cache_mode = force_generic_plan
  SET enable_seqscan = off
  SET jit = off
AS $$
DECLARE
  link audit_links;
  links audit_links[] := '{}';
  fields text;
BEGIN
  IF NOT pg_try_advisory_xact_lock(hashtext('audit chain ' || current_schema())) THEN RETURN 0; END IF;
  SELECT * INTO link FROM audit_links ORDER BY sequence DESC LIMIT 1;
  IF NOT FOUND THEN link.sequence := 0; link.hash := 'GENESIS'; END IF;

  FOR link.event_id, fields IN
    WITH page AS (
      DELETE FROM audit_backlog
      WHERE position = ANY (ARRAY(SELECT position FROM audit_backlog ORDER BY position LIMIT size))
      RETURNING position, event_id
    )
    SELECT event_id, (
      SELECT jsonb_build_array(
        e.id, e.event_type, e.action, e.result, e.resource_type, e.resource_id, e.actor, e.context,
        to_char(e.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')
      )::text
      FROM audit_events e WHERE e.id = event_id
    )
    FROM page ORDER BY position
  LOOP
    link.sequence := link.sequence + 1;
    link.hash := encode(sha256(convert_to(concat(link.hash, '|', link.sequence, '|', fields), 'UTF8')), 'hex');
    links := array_append(links, link);
  END LOOP;

  INSERT INTO audit_links SELECT * FROM unnest(links);
  RETURN cardinality(links);
END $$;
