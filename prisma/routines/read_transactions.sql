-- Version 1
-- Every payment is read back through this, so it is one round trip with a plan that is made once. The planner
-- settings are those of `post_payments`, for the same reason.

-- Transactions with their entries, as `TransactionRecord` in services/ledger/transactions.ts.
CREATE OR REPLACE FUNCTION read_transactions(ids uuid[]) RETURNS SETOF json LANGUAGE plpgsql STABLE
  SET plan_cache_mode = force_generic_plan
  SET enable_seqscan = off
  SET enable_hashjoin = off
  SET enable_mergejoin = off
  SET jit = off
AS $$
BEGIN
  RETURN QUERY SELECT row_to_json(record) FROM (
    SELECT
      t.id, t.number::text, l.organization_id AS "organizationId", t.ledger_id AS "ledgerId", t.status,
      t.asset_code AS asset, s.scale, t.amount::text, t.sources, t.destinations, t.description, t.route,
      t.route_id AS "routeId", t.chart_of_accounts_group_name AS "chartOfAccountsGroupName", t.metadata,
      t.created_at AS "createdAt", t.updated_at AS "updatedAt",
      ARRAY(
        SELECT entry FROM (
          SELECT
            e.id, e.payment_id AS "paymentId", e.type, a.id AS "accountId", a.alias, b.id AS "balanceId",
            b.key AS "balanceKey", e.amount::text, e.available_change::text AS "availableChange",
            e.on_hold_change::text AS "onHoldChange", e.available_after::text AS "availableAfter",
            e.on_hold_after::text AS "onHoldAfter", e.version_after AS "versionAfter", e.description,
            e.chart_of_accounts AS "chartOfAccounts", e.route, e.route_id AS "routeId", e.metadata,
            b.credit_limit::text AS "creditLimit", e.created_at AS "createdAt"
          FROM entries e JOIN balances b ON b.id = e.balance_id JOIN accounts a ON a.id = b.account_id
          WHERE e.transaction_id = t.id ORDER BY e.sequence
        ) entry
      ) AS entries
    FROM transactions t
    JOIN ledgers l ON l.id = t.ledger_id
    JOIN assets s ON s.ledger_id = t.ledger_id AND s.code = t.asset_code
    WHERE t.id = ANY (ids)
  ) record;
END $$;
