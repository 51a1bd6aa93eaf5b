-- The only code that moves money. `post_payments`, at the end, is the entry point.
-- The migration runner applies this whole file again whenever it changes.

DROP TYPE IF EXISTS posting, posting_leg CASCADE;
DROP FUNCTION IF EXISTS post_payments;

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
  id uuid,
  key text,
  request_hash text,
  ledger_id uuid,
  channel text,
  actor jsonb,
  decline jsonb, -- set when an earlier step has already refused the payment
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
    WHERE a.ledger_id = p.ledger_id AND a.alias = leg.alias AND b.key = leg.balance_key;
    resolved := resolved || leg;
  END LOOP;
  p.legs := resolved;
  RETURN p;
END $$;

-- Locks every balance that the list touches, in id order, so that two lists cannot deadlock on them.
-- Returns the balances that it left to someone else, which happens only with `skip_locked`.
CREATE FUNCTION lock_balances(list posting[], skip_locked boolean) RETURNS uuid[] LANGUAGE plpgsql AS $$
DECLARE
  wanted uuid[] := ARRAY(
    SELECT DISTINCT leg.balance_id FROM unnest(list) p, unnest(p.legs) leg WHERE leg.balance_id IS NOT NULL
  );
BEGIN
  IF NOT skip_locked THEN
    PERFORM FROM balances WHERE id = ANY (wanted) ORDER BY id FOR NO KEY UPDATE;
    RETURN '{}';
  END IF;
  RETURN ARRAY(
    WITH locked AS (SELECT id FROM balances WHERE id = ANY (wanted) FOR NO KEY UPDATE SKIP LOCKED)
    SELECT unnest(wanted) EXCEPT SELECT id FROM locked
  );
END $$;

-- Why the payment cannot go ahead on the balances as they stand, or null when it can.
CREATE FUNCTION find_decline(p posting) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
  current_status transaction_status;
BEGIN
  IF p.action IN ('commit', 'cancel') THEN
    SELECT status INTO current_status FROM transactions WHERE id = p.transaction_id AND ledger_id = p.ledger_id;
    IF NOT FOUND THEN RETURN '{"reason": "TRANSACTION_NOT_FOUND"}'; END IF;
    IF current_status <> 'PENDING' THEN RETURN '{"reason": "TRANSACTION_NOT_PENDING"}'; END IF;
    -- Held funds can always go back to their owner.
    IF p.action = 'cancel' THEN RETURN NULL; END IF;
  END IF;

  RETURN (
    SELECT jsonb_build_object('reason', reason, 'alias', alias)
    FROM (
      SELECT leg.alias, leg.ordinality, CASE
        WHEN b.id IS NULL THEN 'ACCOUNT_UNKNOWN'
        WHEN a.asset_code <> p.asset THEN 'ACCOUNT_IN_OTHER_ASSET'
        WHEN a.blocked THEN 'ACCOUNT_BLOCKED'
        WHEN leg.side = 'from' AND NOT b.allow_sending THEN 'SENDING_DISABLED'
        WHEN leg.side = 'to' AND NOT b.allow_receiving THEN 'RECEIVING_DISABLED'
        WHEN leg.side = 'from' AND p.action = 'hold' AND a.type = 'external' THEN 'HOLD_ON_EXTERNAL_ACCOUNT'
        WHEN leg.side = 'from' AND p.action <> 'commit'
          AND b.available - sum(leg.amount) OVER same_balance < -b.credit_limit THEN 'INSUFFICIENT_FUNDS'
        WHEN leg.side = 'to'
          AND b.available + b.on_hold + sum(leg.amount) OVER same_balance > b.upper_limit THEN 'UPPER_LIMIT_REACHED'
      END AS reason
      FROM unnest(p.legs) WITH ORDINALITY AS leg
      LEFT JOIN balances b ON b.id = leg.balance_id
      LEFT JOIN accounts a ON a.id = b.account_id
      WINDOW same_balance AS (PARTITION BY leg.side, leg.balance_id)
    ) checked
    WHERE reason IS NOT NULL
    -- A wrong account is reported before a shortage, since a top-up would not cure it.
    ORDER BY reason IN ('INSUFFICIENT_FUNDS', 'UPPER_LIMIT_REACHED'), ordinality
    LIMIT 1
  );
END $$;

CREATE FUNCTION write_transaction(p posting, recorded_at timestamptz) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF p.action IN ('commit', 'cancel') THEN
    UPDATE transactions
    SET status = (CASE p.action WHEN 'commit' THEN 'APPROVED' ELSE 'CANCELED' END)::transaction_status,
      updated_at = recorded_at
    WHERE id = p.transaction_id;
    RETURN;
  END IF;

  INSERT INTO transactions (
    id, ledger_id, status, asset_code, amount, sources, destinations, held_legs,
    description, code, chart_of_accounts_group_name, route, route_id, metadata, created_at, updated_at
  ) VALUES (
    p.transaction_id, p.ledger_id,
    (CASE p.action WHEN 'hold' THEN 'PENDING' ELSE 'APPROVED' END)::transaction_status,
    p.asset, p.amount,
    ARRAY(SELECT alias FROM unnest(p.legs) WHERE side = 'from'),
    ARRAY(SELECT alias FROM unnest(p.legs) WHERE side = 'to'),
    CASE p.action WHEN 'hold' THEN to_jsonb(p.legs) END,
    p.description, p.code, p.chart_of_accounts_group_name, p.route, p.route_id, p.metadata,
    coalesce(p.date, recorded_at), recorded_at
  );
END $$;

-- Applies each leg to its balance, and records the change with the balance that it left.
CREATE FUNCTION write_entries(p posting, recorded_at timestamptz) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  leg posting_leg;
  e entries;
  written entries[] := '{}';
BEGIN
  FOREACH leg IN ARRAY p.legs LOOP
    CONTINUE WHEN leg.side = 'to' AND p.action IN ('hold', 'cancel');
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

    UPDATE balances
    SET available = available + e.available_change, on_hold = on_hold + e.on_hold_change,
      version = version + 1, updated_at = recorded_at
    WHERE id = leg.balance_id
    RETURNING available, on_hold, version INTO STRICT e.available_after, e.on_hold_after, e.version_after;

    e.balance_id := leg.balance_id;
    e.amount := leg.amount;
    e.description := leg.description;
    e.chart_of_accounts := leg.chart_of_accounts;
    e.route := leg.route;
    e.route_id := leg.route_id;
    e.metadata := leg.metadata;
    written := written || e;
  END LOOP;

  -- One statement, because the trigger on entries wants each statement to sum to zero.
  INSERT INTO entries (
    id, transaction_id, payment_id, balance_id, type, amount, available_change, on_hold_change,
    available_after, on_hold_after, version_after, description, chart_of_accounts, route, route_id, metadata, created_at
  )
  SELECT
    new_id(), p.transaction_id, p.id, balance_id, type, amount, available_change, on_hold_change,
    available_after, on_hold_after, version_after, description, chart_of_accounts, route, route_id, metadata, recorded_at
  FROM unnest(written);
END $$;

CREATE FUNCTION write_audit_and_outbox(p posting, payment payments) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO audit_events (id, event_type, action, result, resource_type, resource_id, actor, context, created_at)
  VALUES (
    new_id(), 'PAYMENT_' || upper(payment.status::text), upper(p.action),
    CASE payment.status WHEN 'declined' THEN 'FAILED' ELSE 'SUCCESS' END, 'payment', p.id, p.actor,
    jsonb_strip_nulls(jsonb_build_object(
      'channel', p.channel, 'ledgerId', p.ledger_id, 'transactionId', payment.transaction_id,
      'asset', p.asset, 'amount', p.amount::text, 'decline', payment.decline,
      'legs', (
        SELECT jsonb_agg(jsonb_build_object('side', side, 'alias', alias, 'amount', amount::text)) FROM unnest(p.legs)
      )
    )),
    payment.created_at
  );
  INSERT INTO outbox_events (type, payload)
  VALUES ('payment.' || payment.status, jsonb_build_object('paymentId', p.id, 'transactionId', payment.transaction_id));
END $$;

CREATE OR REPLACE FUNCTION outcome_of(payment payments, replayed boolean) RETURNS jsonb LANGUAGE sql STABLE AS $$
  SELECT jsonb_strip_nulls(jsonb_build_object(
    'id', payment.id, 'status', payment.status, 'transactionId', payment.transaction_id,
    'decline', payment.decline, 'replayed', replayed
  ))
$$;

-- Gives one payment its outcome. The caller holds the locks on its balances.
CREATE FUNCTION post_payment(p posting, workflow text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
  refusal jsonb := coalesce(p.decline, find_decline(p));
  payment payments;
BEGIN
  -- A decline claims the key as a posting does, or a retry after a top-up would get another answer.
  INSERT INTO payments (id, key, request_hash, channel, status, decline, transaction_id, workflow_id, created_at)
  VALUES (
    p.id, p.key, p.request_hash, p.channel,
    (CASE
      WHEN refusal IS NOT NULL THEN 'declined'
      WHEN p.action = 'hold' THEN 'held'
      WHEN p.action = 'cancel' THEN 'cancelled'
      ELSE 'posted'
    END)::payment_status,
    refusal, CASE WHEN refusal IS NULL THEN p.transaction_id END, workflow, clock_timestamp()
  )
  ON CONFLICT DO NOTHING
  RETURNING * INTO payment;

  IF NOT FOUND THEN
    SELECT * INTO STRICT payment FROM payments WHERE key = p.key;
    IF payment.request_hash = p.request_hash THEN RETURN outcome_of(payment, true); END IF;
    RETURN jsonb_build_object(
      'id', p.id, 'status', 'declined', 'decline', jsonb_build_object('reason', 'KEY_REUSED'), 'replayed', false
    );
  END IF;

  IF refusal IS NULL THEN
    PERFORM write_transaction(p, payment.created_at);
    PERFORM write_entries(p, payment.created_at);
  END IF;
  PERFORM write_audit_and_outbox(p, payment);
  RETURN outcome_of(payment, false);
END $$;

-- Posts a JSON array of postings in order, each on the balances that those before it left, and returns one
-- outcome for each. With `skip_locked`, a payment whose balance someone else has locked is deferred.
CREATE FUNCTION post_payments(postings jsonb, workflow text, skip_locked boolean) RETURNS jsonb LANGUAGE plpgsql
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
  list posting[] := '{}';
  p posting;
  busy uuid[];
  outcomes jsonb[] := '{}';
BEGIN
  FOR p IN SELECT * FROM jsonb_populate_recordset(NULL::posting, postings) LOOP
    list := list || resolve_legs(p);
  END LOOP;
  busy := lock_balances(list, skip_locked);

  FOREACH p IN ARRAY list LOOP
    IF busy <> '{}' THEN
      IF EXISTS (SELECT FROM unnest(p.legs) WHERE balance_id = ANY (busy)) THEN
        outcomes := outcomes || jsonb_build_object('id', p.id, 'status', 'deferred');
        CONTINUE;
      END IF;
    END IF;
    outcomes := outcomes || post_payment(p, workflow);
  END LOOP;
  RETURN to_jsonb(outcomes);
END $$;
