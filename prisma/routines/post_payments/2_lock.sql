-- A settlement takes its legs from the hold, where they never change. A reversal only names the balances to lock: its
-- legs depend on what is left to revert once they are locked.
CREATE FUNCTION with_earlier_legs(p posting) RETURNS posting LANGUAGE plpgsql STABLE AS $$
BEGIN
  IF p.action = 'revert' THEN
    SELECT asset_code, ARRAY(
      SELECT jsonb_populate_recordset(NULL::posting_leg, coalesce(
        held_legs, (SELECT jsonb_agg(jsonb_build_object('balance_id', balance_id)) FROM entries WHERE transaction_id = t.id)
      ))
    )
    INTO p.asset, p.legs
    FROM transactions t WHERE id = p.parent_id AND ledger_id = p.ledger_id;
  ELSE
    SELECT asset_code, amount, ARRAY(SELECT jsonb_populate_recordset(NULL::posting_leg, held_legs))
    INTO p.asset, p.amount, p.legs
    FROM transactions WHERE id = p.transaction_id AND ledger_id = p.ledger_id;
  END IF;
  RETURN p;
END $$;

-- Finds the balance of each leg, in one query for the whole list.
CREATE FUNCTION resolve_legs(asked posting[], OUT list posting[], OUT balance_ids uuid[]) LANGUAGE plpgsql STABLE AS $$
DECLARE
  p posting;
  leg posting_leg;
  resolved posting_leg[];
  place integer := 0;
BEGIN
  list := '{}';
  balance_ids := ARRAY(
    SELECT (
      SELECT b.id FROM accounts a JOIN balances b ON b.account_id = a.id
      WHERE a.ledger_id = item.ledger_id AND a.alias = named.alias AND b.key = named.balance_key
        AND a.deleted_at IS NULL AND b.deleted_at IS NULL AND a.id = coalesce(named.account_id, a.id)
    )
    FROM unnest(asked) WITH ORDINALITY item, unnest(item.legs) WITH ORDINALITY named
    ORDER BY item.ordinality, named.ordinality
  );

  FOREACH p IN ARRAY asked LOOP
    resolved := '{}';
    FOREACH leg IN ARRAY coalesce(p.legs, '{}') LOOP
      place := place + 1;
      leg.balance_id := balance_ids[place];
      resolved := array_append(resolved, leg);
    END LOOP;
    p.legs := resolved;

    IF p.action IN ('commit', 'cancel', 'revert') THEN
      p := with_earlier_legs(p);
      balance_ids := balance_ids || ARRAY(SELECT balance_id FROM unnest(p.legs));
    END IF;
    list := array_append(list, p);
  END LOOP;
END $$;

-- Locks in id order, so that two lists cannot deadlock. With `skip_locked` it waits for none, and leaves out
-- those that someone else holds.
CREATE FUNCTION lock_balances(ids uuid[], skip_locked boolean) RETURNS locked_balance[] LANGUAGE plpgsql AS $$
BEGIN
  IF skip_locked THEN
    ids := ARRAY(SELECT id FROM balances WHERE id = ANY (ids) FOR NO KEY UPDATE SKIP LOCKED);
  ELSE
    PERFORM FROM balances WHERE id = ANY (ids) ORDER BY id FOR NO KEY UPDATE;
  END IF;
  -- A statement of its own, so that it sees an account that was blocked during the wait.
  RETURN ARRAY(
    SELECT (
      b.id, a.asset_code, b.deleted_at IS NOT NULL, a.type = 'external', a.blocked, b.allow_sending, b.allow_receiving,
      b.credit_limit, b.upper_limit, b.available, b.on_hold, b.version
    )::locked_balance
    FROM balances b JOIN accounts a ON a.id = b.account_id
    WHERE b.id = ANY (ids)
  );
END $$;

-- The postings that need a decision: the first under each key that is not spent, if all its balances are ours.
-- It runs after the locks are taken, so a repeat that had to wait for them finds the first one's key.
CREATE FUNCTION undecided(list posting[], slots jsonb) RETURNS posting[] LANGUAGE plpgsql AS $$
BEGIN
  RETURN ARRAY(
    SELECT p FROM (SELECT DISTINCT ON (key) p FROM unnest(list) p ORDER BY key, position) first_of_key
    WHERE NOT EXISTS (SELECT FROM payments WHERE key = (p).key)
      AND NOT EXISTS (SELECT FROM unnest((p).legs) WHERE NOT slots ? balance_id::text)
    ORDER BY (p).position
  );
END $$;
