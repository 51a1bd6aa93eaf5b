import { isTransfer, type Transfer } from '../../domain/ledger/transfer.js';
import type { Decline } from '../../domain/payments/decline.js';
import { type PaymentList, type PaymentRequest, transfersByLedger } from '../../domain/payments/payment.js';
import { MAX_EVALUATIONS, MAX_LIMIT_CHECKS } from '../../domain/screening/bounds.js';
import { type AccountFacts, viewsOf } from '../../domain/screening/payment-views.js';
import { judge, type Policy } from '../../domain/screening/policy.js';
import { readsAccountMetadata } from '../../domain/screening/rules.js';
import { factsOfAccounts } from '../ledger/account-facts.js';
import type { Tenant } from '../tenants/tenant.js';
import { storeRuleSets } from './rule-sets.js';
import { type Screening, toScreening } from './screenings.js';

/** What goes to the database with a payment. It has neither if there is nothing to screen. */
export interface Screened {
  screening?: Screening;
  decline?: Decline;
}

/** Runs the rules over each payment, and finds its limits. The posting checks those, and records the decision. */
export async function screenPayments(
  tenant: Tenant,
  policy: Policy,
  { requests, batch }: Pick<PaymentList, 'requests' | 'batch'>,
): Promise<Screened[]> {
  if (policy.isEmpty) return [];
  const withMetadata = policy.rules.some(readsAccountMetadata);
  const accounts = new Map<string, Map<string, AccountFacts>>();
  for (const [ledgerId, transfers] of transfersByLedger(requests)) {
    accounts.set(ledgerId, await factsOfAccounts(tenant, ledgerId, transfers, { withMetadata }));
  }

  const now = new Date();
  const screened = requests.map((request) => {
    const { instruction, quote, ledgerId } = request;
    // Settling a hold and reverting a payment were screened when it was made, and an annotation moves nothing.
    if (!isTransfer(instruction) || instruction.action === 'note' || quote?.decline) return {};
    if (instruction.isHistory) return {};
    // An atomic batch cannot wait for a review. Nor can a bill, whose claim a rejection could not undo.
    return screenOne(policy, request, instruction, {
      accounts: accounts.get(ledgerId),
      now,
      mayWait: !batch?.isAtomic && instruction.claim === undefined,
      withMetadata,
    });
  });
  await storeRuleSets(
    tenant,
    screened.flatMap(({ screening }: Screened) => screening?.ruleSet ?? []),
  );
  return screened;
}

function screenOne(
  policy: Policy,
  payment: PaymentRequest,
  transfer: Transfer,
  {
    accounts,
    now,
    mayWait,
    withMetadata,
  }: { accounts?: Map<string, AccountFacts>; now: Date; mayWait: boolean; withMetadata: boolean },
): Screened {
  const startedAt = performance.now();
  // Declined here, or an account that was opened a moment later would pay unscreened.
  const unknown = [...transfer.from, ...transfer.to].find(({ alias }) => !accounts?.has(alias));
  if (unknown) return { decline: { reason: 'ACCOUNT_UNKNOWN', alias: unknown.alias } };

  const [first, ...others] = viewsOf(payment, transfer, (alias) => accounts?.get(alias) as AccountFacts, now);
  if (!first) throw new Error(`Payment ${payment.id} has no legs`);
  const isTooCostly = (others.length + 1) * policy.rules.length > MAX_EVALUATIONS;
  const judgement = isTooCostly ? undefined : judge(policy, [first, ...others], now);
  if (!judgement || judgement.checks.length > MAX_LIMIT_CHECKS)
    return { decline: { reason: 'TOO_COSTLY_TO_SCREEN' } };

  const { id: paymentId, ledgerId, channel, actor, textId, quote } = payment;
  const subject = {
    amount: first.request.amount,
    currency: transfer.asset,
    flows: [first, ...others].map(({ flow }) => flow),
    payment: { ledgerId, channel, keepsHold: transfer.action === 'hold', textId, price: quote?.price },
  };
  const occasion = {
    request: first.request,
    leftOut: { otherLegs: others.length > 0, accountMetadata: !withMetadata },
    actor,
    startedAt,
    review: mayWait ? { subject, paymentId } : undefined,
  };
  return { screening: toScreening(policy, judgement, occasion) };
}
