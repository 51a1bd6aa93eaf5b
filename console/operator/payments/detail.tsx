import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { hooks, type Schemas } from '../api.js';
import {
  Badge,
  Can,
  Card,
  type Column,
  Facts,
  humanize,
  Json,
  LEDGER,
  Loaded,
  Money,
  Notice,
  PageHeader,
  Status,
  Table,
  useFilters,
  useLedger,
  When,
  WorkflowLink,
} from '../kit/index.js';
import { Decision } from '../screening/explanation.js';
import { PaymentActions } from './actions.js';
import { channelName, type Payment, reasonIn } from './payment.js';
import { PaymentTimeline } from './timeline.js';

const BACK = { href: '/payments', label: 'Payments' };
const PENDING_REFRESH_MS = 1000;

const LEG_COLUMNS: Column<Schemas['Operation']>[] = [
  {
    header: 'Account',
    cell: ({ accountAlias, isFee }) => (
      <>
        {accountAlias} {isFee && <Badge tone="waiting">Fee</Badge>}
      </>
    ),
  },
  { header: 'Entry', cell: ({ type }) => humanize(type) },
  {
    header: 'Amount',
    cell: ({ amount, assetCode }) => <Money amount={amount.value} asset={assetCode} isBare />,
    isNumeric: true,
  },
  {
    header: 'Available after',
    cell: ({ balanceAfter, assetCode }) => <Money amount={balanceAfter.available} asset={assetCode} isBare />,
    isNumeric: true,
  },
];

export function PaymentDetail({ id }: { id: string }): ReactNode {
  const { run } = useFilters();
  return run ? <AwaitedPayment id={id} run={run} /> : <RecordedPayment id={id} />;
}

/** One that was accepted, and may have no outcome yet. */
function AwaitedPayment({ id, run }: { id: string; run: string }): ReactNode {
  const query = hooks.useQuery(
    'get',
    '/v1/payments/{paymentId}',
    { params: { path: { paymentId: id }, query: { run } } },
    { refetchInterval: ({ state }) => (!state.data || isUnderWay(state.data)) && PENDING_REFRESH_MS },
  );
  return (
    <Loaded query={query}>
      {(outcome) =>
        isUnderWay(outcome) ? (
          <>
            <PageHeader title="Payment" back={BACK} badge={<Status value="pending" />} />
            <Notice tone="waiting" action={<WorkflowLink id={outcome.workflowId} />}>
              It is accepted, and will be carried out once. Do not send it again.
            </Notice>
          </>
        ) : (
          <RecordedPayment id={id} />
        )
      }
    </Loaded>
  );
}

function isUnderWay({ status, reviewId }: Schemas['Payment']): boolean {
  return status === 'pending' && reviewId === undefined;
}

function RecordedPayment({ id }: { id: string }): ReactNode {
  const { path } = useLedger();
  const query = hooks.useQuery('get', `${LEDGER}/payments/{paymentId}`, {
    params: { path: { ...path, paymentId: id } },
  });
  const transactionId = query.data?.payment.transactionId ?? '';
  const books = hooks.useQuery(
    'get',
    `${LEDGER}/transactions/{transactionId}`,
    { params: { path: { ...path, transactionId } } },
    { enabled: transactionId !== '' },
  );
  return (
    <Loaded query={query}>
      {({ payment, steps }) => (
        <>
          <PageHeader title={titleOf(payment)} back={BACK} badge={<Status value={payment.status} />}>
            <Can permission="payments:create">
              {books.data && <PaymentActions payment={payment} transaction={books.data} />}
            </Can>
          </PageHeader>
          {payment.error && <Notice tone="bad">{reasonIn(payment.error)}</Notice>}
          {payment.status === 'in_review' && (
            <Notice tone="waiting">
              Its funds are held until <Link href={`/reviews/${payment.reviewId}`}>its case</Link> is decided.
            </Notice>
          )}
          <div className="split">
            <div className="stack">
              <Summary payment={payment} transaction={books.data} />
              {payment.transactionId && (
                <Card title="Legs">
                  <Loaded query={books}>
                    {({ operations }) => (
                      <Table label="Legs" columns={LEG_COLUMNS} rows={operations} rowKey={(leg) => leg.id} />
                    )}
                  </Loaded>
                </Card>
              )}
            </div>
            <div className="stack">
              <PaymentTimeline payment={payment} steps={steps} />
              {payment.validationId && <Decision id={payment.validationId} asset={payment.asset ?? ''} />}
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}

function titleOf({ action, number }: Payment): string {
  return `${action === 'revert' ? 'Refund' : 'Payment'} ${number ?? ''}`.trim();
}

function Summary({
  payment,
  transaction,
}: {
  payment: Payment;
  transaction?: Schemas['Transaction'];
}): ReactNode {
  const { asset, parentTransactionId: parent } = payment;
  const ifAny = (amount = ''): ReactNode => /[1-9]/.test(amount) && <Money amount={amount} asset={asset} />;
  const aliases = (legs: Payment['from']): string => [...new Set(legs.map(({ alias }) => alias))].join(', ');
  return (
    <Card title="Summary">
      <Facts
        of={{
          Amount: (
            <strong>
              <Money amount={payment.amount} asset={asset} />
            </strong>
          ),
          'Of which fees': ifAny(payment.feeAmount),
          Refunded: ifAny(transaction?.revertedAmount),
          From: aliases(payment.from),
          To: aliases(payment.to),
          Description: payment.description,
          Date: <When at={payment.date} />,
          'Hold ends': payment.status === 'held' && transaction?.expiresAt && (
            <When at={transaction.expiresAt} />
          ),
          Channel: channelName(payment.channel),
          Route: transaction?.route,
          'Refund of': parent && <Link href={`/payments?q=${parent}`}>The first payment</Link>,
          'Payment id': <code>{payment.id}</code>,
          'Transaction id': payment.transactionId && <code>{payment.transactionId}</code>,
        }}
      />
      {transaction && Object.keys(transaction.metadata).length > 0 && (
        <details>
          <summary>Metadata</summary>
          <Json value={transaction.metadata} />
        </details>
      )}
    </Card>
  );
}
