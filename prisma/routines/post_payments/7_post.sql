CREATE OR REPLACE FUNCTION key_reused(id uuid) RETURNS json LANGUAGE sql STABLE AS $$
  SELECT json_build_object('id', id, 'status', 'declined', 'decline', json_build_object('reason', 'KEY_REUSED'), 'replayed', false)
$$;

-- Every answer is read from the row of its key, so a repeat and a first request cannot differ.
CREATE FUNCTION read_outcomes(list posting[], decided posting[]) RETURNS json LANGUAGE plpgsql AS $$
BEGIN
  RETURN (
    SELECT json_strip_nulls(coalesce(json_agg(CASE
      WHEN spent.key IS NULL THEN json_build_object('id', p.id, 'status', 'deferred')
      WHEN spent.request_hash <> p.request_hash THEN key_reused(p.id)
      ELSE json_build_object(
        'id', p.id, 'status', spent.status, 'decline', spent.decline, 'transactionId', spent.transaction_id,
        'reviewId', spent.review_id,
        'replayed', p.position NOT IN (SELECT position FROM unnest(decided))
      )
    END ORDER BY p.position), '[]'))
    FROM unnest(list) p LEFT JOIN LATERAL (SELECT * FROM payment_outcomes WHERE key = p.key LIMIT 1) spent ON true
  );
END $$;

-- Takes a JSON array of postings, and returns one outcome for each. With `skip_locked`, a payment whose balance
-- someone else has locked is deferred. `batch` is {key, isAtomic}, for postings that are one caller's and share one
-- request hash. If another list spends one of the keys or claims first, this one fails with a unique violation,
-- and a second call gives the right answers. It returns null, and does nothing, if the postings were screened under
-- another `revision` than the present one.
CREATE FUNCTION post_payments(postings jsonb, workflow text, skip_locked boolean, batch jsonb, revision integer)
RETURNS json LANGUAGE plpgsql
  SET lock_timeout = '1s'
  -- Every query here is a look-up by key. Plans are kept for the life of a connection, so one that was made
  -- while the tables were small must not be a scan.
  SET plan_cache_mode = force_generic_plan
  SET enable_seqscan = off
  SET enable_hashjoin = off
  SET enable_mergejoin = off
  SET jit = off
  -- The list is read many times over, and a long one must not go to a file each time.
  SET work_mem = '32MB'
AS $$
DECLARE
  list posting[];
  balance_ids uuid[];
  books locked_balance[];
  slots jsonb;
  fresh posting[];
  decided posting[];
  new_entries entries[];
  moment timestamptz;
  recorded_at timestamptz;
BEGIN
  IF is_stale(revision) THEN RETURN NULL; END IF;
  -- A batch has no neighbours to hold up, and may be queued behind other batches.
  IF batch IS NOT NULL THEN SET LOCAL lock_timeout = '5s'; END IF;
  SELECT * INTO list, balance_ids FROM resolve_legs(ARRAY(SELECT jsonb_populate_recordset(NULL::posting, postings)));
  books := lock_balances(balance_ids, skip_locked);
  slots := (SELECT coalesce(jsonb_object_agg(id, ordinality), '{}') FROM unnest(books) WITH ORDINALITY);

  -- A longer batch under a spent key has keys of its own, which must not post.
  IF EXISTS (SELECT FROM payments WHERE key = batch ->> 'key' AND request_hash <> (list[1]).request_hash) THEN
    RETURN (SELECT json_agg(key_reused(id) ORDER BY position) FROM unnest(list));
  END IF;

  fresh := undecided(list, slots);
  SELECT * INTO decided, new_entries FROM decide(fresh, books, slots, lock_counters_of(fresh));
  IF (batch -> 'isAtomic')::boolean AND EXISTS (SELECT FROM unnest(decided) WHERE decline IS NOT NULL) THEN
    decided := decline_together(decided);
    new_entries := NULL;
  END IF;

  -- Taken under the locks, so each balance's entries are in order of time too.
  moment := clock_timestamp();
  recorded_at := date_trunc('milliseconds', moment);
  PERFORM write_transactions(decided, recorded_at);
  PERFORM write_payments(decided, workflow, recorded_at, id_stem(moment));
  IF EXISTS (SELECT FROM unnest(decided) WHERE is_history) THEN PERFORM carry_excess(decided, new_entries); END IF;
  PERFORM write_entries(new_entries, recorded_at, id_stem(moment));
  PERFORM write_screenings(ARRAY(SELECT screening FROM unnest(decided) WHERE (screening).id IS NOT NULL), recorded_at);
  PERFORM write_cancellations(decided, recorded_at);
  RETURN read_outcomes(list, decided);
END $$;
