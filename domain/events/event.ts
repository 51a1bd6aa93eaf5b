/** What the outbox carries. An event is written in the same transaction as the change that it reports. */
export type OutboxEvent =
  | { type: 'sms.received'; payload: { textId: string; summary: string } }
  | { type: 'sms.queued'; payload: { textId: string } }
  | {
      type: 'payment.posted' | 'payment.held' | 'payment.cancelled' | 'payment.declined';
      payload: { paymentId: string; transactionId: string | null };
    };
