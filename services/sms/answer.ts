import { spendable } from '../../domain/ledger/balance.js';
import type { SettledOutcome } from '../../domain/payments/payment.js';
import { explainDecline } from '../../domain/sms/decline.js';
import { helpFor } from '../../domain/sms/help.js';
import type { Message } from '../../domain/sms/messages.js';
import type { AccountDetailsOperation, HelpOperation, Party, PayOperation } from '../../domain/sms/operation.js';
import { receiptFor, statementFor } from '../../domain/sms/receipt.js';
import type { SmsSettings } from '../../domain/sms/settings.js';
import { readStatement } from '../ledger/statement.js';
import type { Tenant } from '../tenants/tenant.js';
import { inExchange } from './exchange.js';
import { queueReplies, type Reply } from './replies.js';
import { readSmsSettings } from './settings.js';

interface PostedEntry {
  transactionNumber: string;
  alias: string;
  availableAfter: string;
  creditLimit: string | null;
}

/** Answers a command that moves no money. */
export async function answerQuestion(
  tenant: Tenant,
  textId: string,
  memberId: string,
  operation: AccountDetailsOperation | HelpOperation,
): Promise<void> {
  const settings = await readSmsSettings(tenant.db);
  const message =
    operation.command === 'help' ? helpFor(operation.topic, settings) : await statement(tenant, settings, operation);
  await inExchange({ tenant, settings, textId, memberId }, (exchange) =>
    queueReplies(exchange, [{ memberId, purpose: 'answer', message }]),
  );
}

/** Texts a receipt to both sides, or to the payer alone the reason for a decline. */
export async function sendReceipts(
  tenant: Tenant,
  textId: string,
  operation: PayOperation,
  outcome: SettledOutcome,
): Promise<{ transactionNumber?: string }> {
  const { memberId } = operation.payer;
  const settings = await readSmsSettings(tenant.db);
  const queue = (replies: Reply[]): Promise<void> =>
    inExchange({ tenant, settings, textId, memberId }, (exchange) => queueReplies(exchange, replies));

  if (outcome.status === 'declined') {
    await queue([{ memberId, purpose: 'answer', message: explainDecline(outcome.decline, operation) }]);
    return {};
  }
  const entries = await readEntries(tenant, outcome.transactionId);
  const receipt = (side: 'payer' | 'payee'): Message => {
    const { transactionNumber, availableAfter, creditLimit } = lastEntryOf(operation[side], entries);
    return receiptFor(side, operation, transactionNumber, spendable(availableAfter, creditLimit ?? undefined));
  };
  await queue([
    { memberId, purpose: 'answer', message: receipt('payer') },
    { memberId: operation.payee.memberId, purpose: 'notice', message: receipt('payee') },
  ]);
  return { transactionNumber: entries[0]?.transactionNumber };
}

async function statement(
  tenant: Tenant,
  settings: SmsSettings,
  { accountId, page }: AccountDetailsOperation,
): Promise<Message> {
  const { pageSize, nameLen } = settings.commands.accountDetails;
  const { available, lines } = await readStatement(tenant, accountId, { page, pageSize });
  return statementFor(available, lines, page, nameLen);
}

/** A receipt states the balance that its own payment left, whatever has been paid since. */
async function readEntries(tenant: Tenant, transactionId: string): Promise<PostedEntry[]> {
  const { rows } = await tenant.pool.query<PostedEntry>(
    `SELECT t.number AS "transactionNumber", a.alias, e.available_after AS "availableAfter", b.credit_limit AS "creditLimit"
     FROM transactions t
     JOIN entries e ON e.transaction_id = t.id
     JOIN balances b ON b.id = e.balance_id
     JOIN accounts a ON a.id = b.account_id
     WHERE t.id = $1 ORDER BY e.sequence`,
    [transactionId],
  );
  return rows;
}

function lastEntryOf({ alias }: Party, entries: PostedEntry[]): PostedEntry {
  const entry = entries.findLast((candidate) => candidate.alias === alias);
  if (!entry) throw new Error(`The transaction has no entry for ${alias}`);
  return entry;
}
