import pRetry from 'p-retry';
import { v7 as uuidv7 } from 'uuid';
import { DomainError } from '../../domain/errors.js';
import {
  describePayments,
  type PaymentList,
  type PaymentOutcome,
  type PendingOutcome,
  type SettledOutcome,
} from '../../domain/payments/payment.js';
import { type TransactionRecord, transactionsById } from '../../services/ledger/transactions.js';
import type { Tenant } from '../../services/tenants/tenant.js';
import { listingPayments } from '../../temporal-config/search-attributes.js';
import { startWorkflow, type Temporal } from '../../temporal-config/start.js';
import { workflowIdFor } from '../../temporal-config/workflow-ids.js';
import type { payments } from '../../workflows/index.js';
import { inTime } from '../http/time-limit.js';

type Declined = Extract<SettledOutcome, { status: 'declined' }>;
type Recorded = Exclude<SettledOutcome, Declined>;

/** What a caller is told of their payment. */
export type Answer = { workflowId: string } & (
  PendingOutcome | Declined | (Recorded & { transaction: TransactionRecord })
);

export type List = Pick<PaymentList, 'requests' | 'batch'>;

export interface Run {
  workflowId: string;
  outcomes: PaymentOutcome[];
}

export interface RunOptions {
  temporal: Temporal;
  /** How long callers wait for their outcomes before they are answered "pending". */
  waitMs: number;
}

/** After this long the run has most likely gone to another process's worker, so Temporal is asked instead. */
const EARLY_WAIT_MS = 250;

/** A little under Temporal's bound on one payload, which leaves room for the quotes. */
const MAX_LIST_BYTES = 1_750_000;

/**
 * Runs one payment workflow, and gives an outcome for each request. It throws only if Temporal did not
 * acknowledge the run. From then on the payments will happen, so any trouble is answered with "pending".
 */
export async function runPayments(
  { temporal, waitMs }: RunOptions,
  tenant: Tenant,
  list: List,
): Promise<Run> {
  const workflowId = workflowIdFor(tenant.id, 'payments', uuidv7());
  const early = temporal.eager ? tenant.earlyResults.expect(workflowId, EARLY_WAIT_MS) : undefined;
  await start(temporal, tenant, workflowId, list);

  try {
    const deadline = Date.now() + waitMs;
    // An early result that is short of an outcome means that the workflow has more to do.
    const settled = (await early)?.filter((result) => result.status !== 'deferred');
    const isWhole = settled?.length === list.requests.length;
    return { workflowId, outcomes: isWhole ? settled : await resultOf(temporal, workflowId, deadline) };
  } catch (error) {
    return { workflowId, outcomes: stillPending(tenant, list.requests, workflowId, error) };
  }
}

export function refuseIfTooLarge(requestBytes: number): void {
  if (requestBytes <= MAX_LIST_BYTES) return;
  throw new DomainError(
    'BODY_TOO_LARGE',
    `Written out in full, the request is over the limit of ${MAX_LIST_BYTES} bytes.`,
  );
}

/** Reads the transactions of a whole run in one query. */
export async function toAnswers(tenant: Tenant, { workflowId, outcomes }: Run): Promise<Answer[]> {
  const ids = outcomes.flatMap((outcome) => ('transactionId' in outcome ? outcome.transactionId : []));
  try {
    const transactions = await inTime(transactionsById(tenant, ids));
    return outcomes.map((outcome) => {
      if (!('transactionId' in outcome)) return { workflowId, ...outcome };
      const transaction = transactions.get(outcome.transactionId);
      return transaction
        ? { workflowId, ...outcome, transaction }
        : { workflowId, id: outcome.id, status: 'pending' };
    });
  } catch (error) {
    return stillPending(tenant, outcomes, workflowId, error);
  }
}

function stillPending(
  tenant: Tenant,
  payments: { id: string }[],
  workflowId: string,
  error: unknown,
): PendingOutcome[] {
  tenant.log.warn('A run is pending: no worker took it in time, or a server is not answering', {
    workflowId,
  });
  tenant.log.debug('The wait for a run ended', { workflowId, error });
  return payments.map(({ id }) => ({ id, status: 'pending', workflowId }));
}

async function start(
  temporal: Temporal,
  tenant: Tenant,
  workflowId: string,
  { requests, batch }: List,
): Promise<void> {
  const options = {
    workflowId,
    input: { tenantId: tenant.id, requests, batch, acceptedAt: Date.now() },
    summary: (batch ? 'Batch: ' : '') + describePayments(requests),
    searchAttributes: [listingPayments(requests)],
  };
  try {
    // A start whose answer was lost may have happened. Asking again under the same id finds out.
    await pRetry(() => startWorkflow<PaymentList>(temporal, 'payments', options), {
      retries: 1,
      minTimeout: 250,
    });
  } catch (error) {
    tenant.log.error('Temporal did not acknowledge a payment run', { workflowId, error });
    throw new DomainError(
      'UNAVAILABLE',
      'Temporal did not acknowledge the payment in two tries of 5 seconds, so it may or may not happen. Only a repeat with the same key is safe.',
    );
  }
}

function resultOf({ client }: Temporal, workflowId: string, deadline: number): Promise<PaymentOutcome[]> {
  return client.withDeadline(deadline, () => client.workflow.getHandle<typeof payments>(workflowId).result());
}
