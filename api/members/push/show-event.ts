import type { PushEvent } from '../../../domain/push/event.js';
import type { Visitor } from '../../../services/access/visitor.js';
import { listAccounts } from '../../../services/banking/accounts.js';
import { findTransactionOfPayment } from '../../../services/banking/transactions.js';
import { showAccountWithStatus, showTransaction } from '../banking/shapes.js';
import { showCallbackResult } from '../identity/shapes.js';

/** Undefined for an event about something that the visitor can no longer see. */
export async function showEvent(visitor: Visitor, event: PushEvent): Promise<unknown> {
  switch (event.kind) {
    case 'identityProviderCallback':
      return await showCallbackResult(visitor, event.result);
    case 'accountStatus': {
      const account = (await listAccounts(visitor, 'self')).find(({ id }) => id === event.accountId);
      return account && showAccountWithStatus(visitor, account);
    }
    case 'paymentAuthorization': {
      const transaction = await findTransactionOfPayment(visitor, event.paymentId);
      return transaction && showTransaction(visitor, transaction);
    }
    case 'permissionsChanged':
      return {};
  }
}
