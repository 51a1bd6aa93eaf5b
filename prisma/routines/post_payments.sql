-- Version 2
-- The only code that moves money. `post_payments`, at the end, is the entry point: it locks the balances that
-- a list touches, decides each payment in memory, and then writes each table once.

-- Dropping the types drops every function that takes one.
DROP TYPE IF EXISTS posting, posting_leg, locked_balance CASCADE;
DROP FUNCTION IF EXISTS post_payments, write_entries;

CREATE TYPE posting_leg AS (
  side text, -- 'from' or 'to'
  alias text,
  balance_key text,
  balance_id uuid, -- filled in by resolve_legs; null when there is no such balance
  amount numeric,
  description text,
  chart_of_accounts text,
  route text,
  route_id uuid,
  metadata jsonb
);

CREATE TYPE posting AS (
  position integer, -- in the list
  id uuid,
  key text,
  request_hash text,
  ledger_id uuid,
  channel text,
  actor jsonb,
  decline jsonb, -- set by `decide`, unless an earlier step has already refused the payment
  action text, -- 'post', 'hold', 'commit' or 'cancel'
  transaction_id uuid, -- the one to create, or the hold to settle
  asset text,
  amount numeric,
  legs posting_leg[], -- sources first
  description text,
  code text,
  chart_of_accounts_group_name text,
  route text,
  route_id uuid,
  metadata jsonb,
  date timestamptz
);

CREATE TYPE locked_balance AS (
  id uuid,
  asset_code text,
  is_deleted boolean, -- since its leg was resolved
  is_external boolean,
  blocked boolean,
  allow_sending boolean,
  allow_receiving boolean,
  credit_limit numeric,
  upper_limit numeric,
  available numeric,
  on_hold numeric,
  version bigint
);

-- A UUID v7. PostgreSQL has its own only from version 18.
CREATE OR REPLACE FUNCTION new_id() RETURNS uuid LANGUAGE sql VOLATILE AS $$
  SELECT (
    lpad(to_hex((extract(epoch FROM clock_timestamp()) * 1000)::bigint), 12, '0')
    || '7' || substr(gen_random_uuid()::text, 16)
  )::uuid
$$;

-- Finds the balance of each leg. A settlement takes its legs from the hold, where they never change.
CREATE FUNCTION resolve_legs(p posting) RETURNS posting LANGUAGE plpgsql STABLE AS $$
DECLARE
  leg posting_leg;
  resolved posting_leg[] := '{}';
BEGIN
  IF p.action IN ('commit', 'cancel') THEN
    SELECT asset_code, amount, ARRAY(SELECT jsonb_populate_recordset(NULL::posting_leg, held_legs))
    INTO p.asset, p.amount, p.legs
    FROM transactions WHERE id = p.transaction_id AND ledger_id = p.ledger_id;
    RETURN p;
  END IF;

  FOREACH leg IN ARRAY coalesce(p.legs, '{}') LOOP
    SELECT b.id INTO leg.balance_id
    FROM accounts a JOIN balances b ON b.account_id = a.id
    WHERE a.ledger_id = p.ledger_id AND a.alias = leg.alias AND b.key = leg.balance_key
      AND a.deleted_at IS NULL AND b.deleted_at IS NULL;
    resolved := resolved || leg;
  END LOOP;
  p.legs := resolved;
  RETURN p;
END $$;

-- Locks in id order, so that two lists cannot deadlock. With `skip_locked` it waits for none, and leaves out
-- those that someone else holds.
CREATE FUNCTION lock_balances(list posting[], skip_locked boolean) RETURNS locked_balance[] LANGUAGE plpgsql AS $$
DECLARE
  ids uuid[] := ARRAY(SELECT leg.balance_id FROM unnest(list) p, unnest(p.legs) leg);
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

-- Why a hold cannot be settled, or null when it can. `settled` are those that this list has settled already.
CREATE FUNCTION find_settlement_decline(p posting, settled uuid[]) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
  stored transaction_status;
BEGIN
  -- `resolve_legs` gives legs, if only an empty list, to every transaction of the ledger.
  IF p.legs IS NULL THEN RETURN '{"reason": "TRANSACTION_NOT_FOUND"}'; END IF;
  SELECT status INTO STRICT stored FROM transactions WHERE id = p.transaction_id;
  IF stored <> 'PENDING' OR p.transaction_id = ANY (settled) THEN
    RETURN '{"reason": "TRANSACTION_NOT_PENDING"}';
  END IF;
  RETURN NULL;
END $$;

-- Why the legs cannot be applied to the balances as they stand, or null when they can.
CREATE FUNCTION find_leg_decline(p posting, books locked_balance[], slots jsonb) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  leg posting_leg;
  slot integer;
  b locked_balance;
  moved numeric[]; -- by slot: what this payment's legs have added to each balance so far
  reason text;
  shortage jsonb;
BEGIN
  FOREACH leg IN ARRAY p.legs LOOP
    slot := (slots -> leg.balance_id::text)::integer;
    IF slot IS NULL THEN RETURN jsonb_build_object('reason', 'ACCOUNT_UNKNOWN', 'alias', leg.alias); END IF;
    b := books[slot];

    reason := CASE
      WHEN b.is_deleted THEN 'ACCOUNT_UNKNOWN'
      WHEN b.asset_code <> p.asset THEN 'ACCOUNT_IN_OTHER_ASSET'
      WHEN b.blocked THEN 'ACCOUNT_BLOCKED'
      WHEN leg.side = 'from' AND NOT b.allow_sending THEN 'SENDING_DISABLED'
      WHEN leg.side = 'to' AND NOT b.allow_receiving THEN 'RECEIVING_DISABLED'
      WHEN leg.side = 'from' AND p.action = 'hold' AND b.is_external THEN 'HOLD_ON_EXTERNAL_ACCOUNT'
    END;
    IF reason IS NOT NULL THEN RETURN jsonb_build_object('reason', reason, 'alias', leg.alias); END IF;

    moved[slot] := coalesce(moved[slot], 0) + CASE leg.side WHEN 'from' THEN -leg.amount ELSE leg.amount END;
    reason := CASE
      -- A commit spends funds that were set aside when they were held.
      WHEN leg.side = 'from' AND p.action <> 'commit' AND b.available + moved[slot] < -b.credit_limit
        THEN 'INSUFFICIENT_FUNDS'
      WHEN leg.side = 'to' AND b.available + b.on_hold + moved[slot] > b.upper_limit THEN 'UPPER_LIMIT_REACHED'
    END;
    -- A wrong account in a later leg is reported before a shortage, since a top-up would not cure it.
    IF reason IS NOT NULL AND shortage IS NULL THEN
      shortage := jsonb_build_object('reason', reason, 'alias', leg.alias);
    END IF;
  END LOOP;
  RETURN shortage;
END $$;

-- What a leg does to a balance, and the balance that it leaves.
CREATE FUNCTION entry_for(p posting, leg posting_leg, b locked_balance) RETURNS entries LANGUAGE plpgsql AS $$
DECLARE
  e entries;
BEGIN
  CASE
    WHEN leg.side = 'to' THEN
      e.type := 'CREDIT';  e.available_change := leg.amount;  e.on_hold_change := 0;
    WHEN p.action = 'post' THEN
      e.type := 'DEBIT';   e.available_change := -leg.amount; e.on_hold_change := 0;
    WHEN p.action = 'hold' THEN
      e.type := 'ON_HOLD'; e.available_change := -leg.amount; e.on_hold_change := leg.amount;
    WHEN p.action = 'commit' THEN
      e.type := 'DEBIT';   e.available_change := 0;           e.on_hold_change := -leg.amount;
    WHEN p.action = 'cancel' THEN
      e.type := 'RELEASE'; e.available_change := leg.amount;  e.on_hold_change := -leg.amount;
  END CASE;
  e.available_after := b.available + e.available_change;
  e.on_hold_after := b.on_hold + e.on_hold_change;
  e.version_after := b.version + 1;

  e.transaction_id := p.transaction_id;
  e.payment_id := p.id;
  e.balance_id := b.id;
  e.amount := leg.amount;
  e.description := leg.description;
  e.chart_of_accounts := leg.chart_of_accounts;
  e.route := leg.route;
  e.route_id := leg.route_id;
  e.metadata := leg.metadata;
  RETURN e;
END $$;

-- Takes the payments in order, each on the balances that those before it left. It writes nothing.
-- `slots` gives each balance's place in `books`, by id.
CREATE FUNCTION decide(
  list posting[], books locked_balance[], slots jsonb, OUT decided posting[], OUT new_entries entries[]
) LANGUAGE plpgsql AS $$
DECLARE
  p posting;
  leg posting_leg;
  slot integer;
  b locked_balance;
  e entries;
  settled uuid[] := '{}';
BEGIN
  FOREACH p IN ARRAY list LOOP
    IF p.decline IS NULL AND p.action IN ('commit', 'cancel') THEN
      p.decline := find_settlement_decline(p, settled);
    END IF;
    -- Held funds can always go back to their owner.
    IF p.decline IS NULL AND p.action <> 'cancel' THEN
      p.decline := find_leg_decline(p, books, slots);
    END IF;
    decided := array_append(decided, p);
    CONTINUE WHEN p.decline IS NOT NULL;

    IF p.action IN ('commit', 'cancel') THEN settled := array_append(settled, p.transaction_id); END IF;
    FOREACH leg IN ARRAY p.legs LOOP
      CONTINUE WHEN leg.side = 'to' AND p.action IN ('hold', 'cancel');
      slot := (slots -> leg.balance_id::text)::integer;
      b := books[slot];
      e := entry_for(p, leg, b);
      new_entries := array_append(new_entries, e);

      b.available := e.available_after;
      b.on_hold := e.on_hold_after;
      b.version := e.version_after;
      books[slot] := b;
    END LOOP;
  END LOOP;
END $$;

CREATE FUNCTION write_transactions(decided posting[], recorded_at timestamptz) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO transactions (
    id, ledger_id, status, asset_code, amount, sources, destinations, held_legs,
    description, code, chart_of_accounts_group_name, route, route_id, metadata, created_at, updated_at
  )
  SELECT
    transaction_id, ledger_id, (CASE action WHEN 'hold' THEN 'PENDING' ELSE 'APPROVED' END)::transaction_status,
    asset, amount,
    ARRAY(SELECT alias FROM unnest(legs) WHERE side = 'from'),
    ARRAY(SELECT alias FROM unnest(legs) WHERE side = 'to'),
    CASE action WHEN 'hold' THEN to_jsonb(legs) END,
    description, code, chart_of_accounts_group_name, route, route_id, metadata, coalesce(date, recorded_at), recorded_at
  FROM unnest(decided) WHERE decline IS NULL AND action IN ('post', 'hold');

  UPDATE transactions t
  SET status = (CASE p.action WHEN 'commit' THEN 'APPROVED' ELSE 'CANCELED' END)::transaction_status,
    updated_at = recorded_at
  FROM unnest(decided) p
  WHERE t.id = p.transaction_id AND p.decline IS NULL AND p.action IN ('commit', 'cancel');
END $$;

-- Spends each key, and records the outcome in the audit log and the outbox. A decline spends its key as a
-- posting does, or a retry after a top-up would get another answer.
CREATE FUNCTION write_payments(decided posting[], workflow text, recorded_at timestamptz) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  WITH outcomes AS (
    SELECT p.*,
      CASE WHEN decline IS NULL THEN transaction_id END AS recorded_transaction_id,
      CASE
        WHEN decline IS NOT NULL THEN 'declined'
        WHEN action = 'hold' THEN 'held'
        WHEN action = 'cancel' THEN 'cancelled'
        ELSE 'posted'
      END AS status
    FROM unnest(decided) p
  ),
  spend_keys AS (
    INSERT INTO payments (id, key, request_hash, channel, status, decline, transaction_id, workflow_id, created_at)
    SELECT id, key, request_hash, channel, status::payment_status, decline, recorded_transaction_id, workflow, recorded_at
    -- In key order, so that two lists which share keys cannot deadlock on them either.
    FROM outcomes ORDER BY key
  ),
  audit AS (
    INSERT INTO audit_events (id, event_type, action, result, resource_type, resource_id, actor, context, created_at)
    SELECT
      new_id(), 'PAYMENT_' || upper(status), upper(action), CASE WHEN decline IS NULL THEN 'SUCCESS' ELSE 'FAILED' END,
      'payment', id, actor,
      jsonb_build_object(
        'channel', channel, 'ledgerId', ledger_id, 'transactionId', recorded_transaction_id,
        'asset', asset, 'amount', amount::text, 'decline', decline,
        'legs', ARRAY(SELECT jsonb_build_object('side', side, 'alias', alias, 'amount', amount::text) FROM unnest(legs))
      ),
      recorded_at
    FROM outcomes
  )
  INSERT INTO outbox_events (type, payload)
  SELECT 'payment.' || status, jsonb_build_object('paymentId', id, 'transactionId', recorded_transaction_id)
  FROM outcomes;
END $$;

-- Each balance becomes what its last entry says, in one update however many payments it took.
CREATE FUNCTION write_entries(new_entries entries[], recorded_at timestamptz) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO entries (
    id, transaction_id, payment_id, balance_id, type, amount, available_change, on_hold_change, available_after,
    on_hold_after, version_after, description, chart_of_accounts, route, route_id, metadata, created_at
  )
  SELECT
    new_id(), transaction_id, payment_id, balance_id, type, amount, available_change, on_hold_change, available_after,
    on_hold_after, version_after, description, chart_of_accounts, route, route_id, metadata, recorded_at
  FROM unnest(new_entries);

  UPDATE balances b
  SET available = e.available_after, on_hold = e.on_hold_after, version = e.version_after, updated_at = recorded_at
  FROM (
    SELECT DISTINCT ON (balance_id) balance_id, available_after, on_hold_after, version_after
    FROM unnest(new_entries) ORDER BY balance_id, version_after DESC
  ) e
  WHERE b.id = e.balance_id;
END $$;

-- Every answer is read from the row of its key, so a repeat and a first request cannot differ.
CREATE FUNCTION read_outcomes(list posting[], decided posting[]) RETURNS json LANGUAGE plpgsql AS $$
BEGIN
  RETURN (
    SELECT json_strip_nulls(coalesce(json_agg(CASE
      WHEN spent.key IS NULL THEN json_build_object('id', p.id, 'status', 'deferred')
      WHEN spent.request_hash <> p.request_hash THEN json_build_object(
        'id', p.id, 'status', 'declined', 'decline', json_build_object('reason', 'KEY_REUSED'), 'replayed', false
      )
      ELSE json_build_object(
        'id', p.id, 'status', spent.status, 'decline', spent.decline, 'transactionId', spent.transaction_id,
        'replayed', p.position NOT IN (SELECT position FROM unnest(decided))
      )
    END ORDER BY p.position), '[]'))
    FROM unnest(list) p LEFT JOIN payments spent ON spent.key = p.key
  );
END $$;

-- Takes a JSON array of postings, and returns one outcome for each. With `skip_locked`, a payment whose balance
-- someone else has locked is deferred. If another list spends one of the keys first, this one fails with a unique
-- violation, and a second call gives the right answers.
CREATE FUNCTION post_payments(postings jsonb, workflow text, skip_locked boolean) RETURNS json LANGUAGE plpgsql
  SET lock_timeout = '1s'
  -- Every query here is a look-up by key. Plans are kept for the life of a connection, so one that was made
  -- while the tables were small must not be a scan.
  SET plan_cache_mode = force_generic_plan
  SET enable_seqscan = off
  SET enable_hashjoin = off
  SET enable_mergejoin = off
  SET jit = off
AS $$
DECLARE
  list posting[];
  books locked_balance[];
  slots jsonb;
  decided posting[];
  new_entries entries[];
  recorded_at timestamptz;
BEGIN
  list := ARRAY(SELECT resolve_legs(p) FROM jsonb_populate_recordset(NULL::posting, postings) p);
  books := lock_balances(list, skip_locked);
  slots := (SELECT coalesce(jsonb_object_agg(id, ordinality), '{}') FROM unnest(books) WITH ORDINALITY);
  SELECT * INTO decided, new_entries FROM decide(undecided(list, slots), books, slots);

  -- Taken under the locks, so each balance's entries are in order of time too.
  recorded_at := clock_timestamp();
  PERFORM write_transactions(decided, recorded_at);
  PERFORM write_payments(decided, workflow, recorded_at);
  PERFORM write_entries(new_entries, recorded_at);
  RETURN read_outcomes(list, decided);
END $$;
