import { ApplicationFailure } from '@temporalio/activity';
import type { SettledOutcome } from '../domain/payments/payment.js';
import type {
  AcceptedText,
  AccountDetailsOperation,
  ConfirmationVerdict,
  HelpOperation,
  PayOperation,
  Reading,
  TextRef,
} from '../domain/sms/operation.js';
import { answerQuestion, sendReceipts } from '../services/sms/answer.js';
import { cancelIfOrphaned, closeConfirmation, issueKey } from '../services/sms/confirmations.js';
import { readText } from '../services/sms/read-text.js';
import type { TenantDirectory } from '../services/tenants/directory.js';
import { partsOf } from '../temporal-config/workflow-ids.js';
import { type Activity, tenantActivity } from './define.js';

export interface SmsActivities {
  readText: Activity<TextRef, Reading>;
  issueKey: Activity<TextRef & { accepted: AcceptedText }, { lifetimeMs: number } | 'refused'>;
  closeConfirmation: Activity<TextRef, ConfirmationVerdict>;
  cancelIfOrphaned: Activity<TextRef & { waitingWorkflowId: string }, void>;
  answerQuestion: Activity<
    TextRef & { memberId: string; operation: AccountDetailsOperation | HelpOperation },
    void
  >;
  sendReceipts: Activity<
    TextRef & { operation: PayOperation; outcome: SettledOutcome },
    { transactionNumber?: string }
  >;
}

export function smsActivities(tenants: TenantDirectory): SmsActivities {
  return {
    readText: tenantActivity(tenants, async (tenant, { textId }) => {
      const reading = await readText(tenant, textId);
      const detail = reading.status === 'accepted' ? reading.operation.command : reading.reason;
      tenant.log.info('Read a text', { textId, status: reading.status, detail });
      return reading;
    }),
    issueKey: tenantActivity(tenants, (tenant, { textId, accepted }, workflowId) =>
      issueKey(tenant, textId, accepted, workflowId),
    ),
    closeConfirmation: tenantActivity(tenants, async (tenant, { textId }) => {
      const verdict = await closeConfirmation(tenant, textId);
      if (verdict !== 'undecided') return verdict;
      throw ApplicationFailure.create({
        message: 'A text that may be the reply is unread',
        category: 'BENIGN',
      });
    }),
    cancelIfOrphaned: tenantActivity(tenants, (tenant, { textId, waitingWorkflowId }) =>
      cancelIfOrphaned(tenant, textId, partsOf(waitingWorkflowId).id ?? ''),
    ),
    answerQuestion: tenantActivity(tenants, (tenant, { textId, memberId, operation }) =>
      answerQuestion(tenant, textId, memberId, operation),
    ),
    sendReceipts: tenantActivity(tenants, (tenant, { textId, operation, outcome }) =>
      sendReceipts(tenant, textId, operation, outcome),
    ),
  };
}
