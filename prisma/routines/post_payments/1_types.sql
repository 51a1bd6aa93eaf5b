-- Version 7
-- The only code that moves money or uses up a limit. The files of this folder are applied together, in order. `post_payments` is the
-- main entry point: it locks the balances that a list touches, decides each payment in memory, and then
-- writes each table once.

-- Dropping the types drops every function that takes one.
DROP TYPE IF EXISTS posting, posting_leg, locked_balance, screening, limit_check, locked_counter CASCADE;
DROP VIEW IF EXISTS payment_outcomes;
DROP FUNCTION IF EXISTS post_payments, write_entries, new_id, record_validations;

CREATE TYPE limit_check AS (
  counter text, -- null for a limit that keeps no count
  amount numeric,
  max_amount numeric,
  max_count bigint,
  min_seconds integer, -- since the counter's last use
  detail jsonb -- what the answer says of the limit, less its usage
);

-- One decision. It comes with the verdict of the rules, and `apply_limits` completes it.
CREATE TYPE screening AS (
  id uuid,
  key text,
  is_approval boolean,
  decision text,
  checks limit_check[],
  request jsonb,
  response jsonb,
  actor jsonb,
  elapsed_ms double precision,
  review jsonb, -- the case to open, if the decision stays REVIEW
  hold_id uuid,
  exceeded_limit_ids jsonb,
  usage jsonb -- what it takes from each counter
);

CREATE TYPE locked_counter AS (key text, amount numeric, count bigint, used_at timestamptz);

CREATE TYPE posting_leg AS (
  side text, -- 'from' or 'to'
  alias text,
  account_id uuid, -- if given, the alias must still be this account's
  balance_key text,
  balance_id uuid, -- filled in by resolve_legs; null when there is no such balance
  amount numeric,
  is_fee boolean,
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
  action text, -- 'post', 'hold', 'note', 'commit', 'cancel' or 'revert'
  transaction_id uuid, -- the one to create, or the hold to settle
  parent_id uuid, -- the one to revert
  cancel_reason text,
  claim text,
  is_history boolean, -- it happened in another system, so no limit of a balance can refuse it
  screening screening,
  is_in_review boolean, -- set by `decide`, which has then made it a hold
  review_id uuid, -- the case whose approval this commit carries out
  asset text,
  amount numeric,
  legs posting_leg[], -- sources first
  description text,
  code text,
  chart_of_accounts_group_name text,
  route text,
  route_id uuid,
  metadata jsonb,
  date timestamptz,
  expires_at timestamptz,
  expires_in_seconds integer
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

-- A payment's row never changes. One that went to review has its last word from the case.
CREATE VIEW payment_outcomes AS
SELECT p.id, p.key, p.request_hash, coalesce(r.outcome, p.status) AS status, coalesce(r.decline, p.decline) AS decline,
  CASE WHEN r.decline IS NULL THEN p.transaction_id END AS transaction_id, r.id AS review_id, p.workflow_id, p.created_at
FROM payments p LEFT JOIN reviews r ON r.payment_id = p.id;
