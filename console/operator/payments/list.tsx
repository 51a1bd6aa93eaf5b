import type { ReactNode } from 'react';
import { bodyOf, client } from '../api.js';
import {
  Can,
  type Column,
  DateFilter,
  Filters,
  labelsOf,
  LEDGER,
  momentsOf,
  Money,
  PagedTable,
  PageHeader,
  SearchFilter,
  SelectFilter,
  Status,
  useFilters,
  useLedger,
  When,
} from '../kit/index.js';
import { NewPaymentButton } from './new-payment.js';
import { channelName, CHANNELS, partiesOf, type Payment } from './payment.js';

const STATUSES = [
  'posted',
  'held',
  'in_review',
  'declined',
  'rejected',
  'cancelled',
  'expired',
  'noted',
] as const;

const COLUMNS: Column<Payment>[] = [
  { header: 'Date', cell: ({ date }) => <When at={date} /> },
  { header: 'No.', cell: ({ number }) => number, isMinor: true },
  { header: 'From', cell: ({ from }) => partiesOf(from) },
  { header: 'To', cell: ({ to }) => partiesOf(to) },
  { header: 'Note', cell: (payment) => <span className="muted">{noteOf(payment)}</span>, isMinor: true },
  { header: 'Channel', cell: ({ channel }) => channelName(channel), isMinor: true },
  { header: 'Amount', cell: ({ amount, asset }) => <Money amount={amount} asset={asset} />, isNumeric: true },
  { header: 'Status', cell: ({ status }) => <Status value={status} /> },
];

function noteOf({ error, action, description }: Payment): string | undefined {
  return error?.title ?? description ?? (action === 'revert' ? 'Refund' : undefined);
}

export function PaymentList(): ReactNode {
  const { path } = useLedger();
  const filters = useFilters();
  const { from, to } = momentsOf(filters.from, filters.to);
  const status = STATUSES.find((each) => each === filters.status);
  const query = { q: filters.q, channel: filters.channel, status, recorded_from: from, recorded_to: to };
  return (
    <>
      <PageHeader
        title="Payments"
        description="Every request to move money, from any channel, declined ones too."
      >
        <Can permission="payments:create">
          <NewPaymentButton />
        </Can>
      </PageHeader>
      <Filters>
        <SearchFilter name="q" label="Search" placeholder="Account, description, number or id" />
        <SelectFilter name="status" label="Status" options={labelsOf(STATUSES)} />
        <SelectFilter name="channel" label="Channel" options={CHANNELS} />
        <DateFilter name="from" label="Recorded from" />
        <DateFilter name="to" label="Recorded until" />
      </Filters>
      <PagedTable
        label="Payments"
        queryKey={['payments', path, query]}
        load={async (cursor) => {
          const page = await bodyOf(
            client.GET(`${LEDGER}/payments`, { params: { path, query: { ...query, cursor } } }),
          );
          return { rows: page.items, next: page.nextCursor };
        }}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        href={({ id }) => `/payments/${id}`}
        empty="No payment matches."
      />
    </>
  );
}
