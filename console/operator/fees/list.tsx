import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { bodyOf, client } from '../api.js';
import {
  Can,
  type Column,
  formatAmount,
  Money,
  numberedPage,
  PagedTable,
  PageHeader,
  Status,
  useLedger,
  useNames,
  useScaleOf,
} from '../kit/index.js';
import { type Fee, type FeePackage, inOrder } from './package.js';

export function PackageList(): ReactNode {
  const { ledgerId } = useLedger().path;
  const segments = useNames('segments') ?? {};
  const scaleOf = useScaleOf();
  const columns: Column<FeePackage>[] = [
    { header: 'Package', cell: ({ feeGroupLabel }) => feeGroupLabel },
    { header: 'Route', cell: ({ transactionRoute }) => transactionRoute ?? 'Any' },
    { header: 'Payers', cell: ({ segmentId }) => (segmentId ? segments[segmentId] : 'Any') },
    { header: 'Amounts', cell: rangeOf },
    {
      header: 'Fees',
      cell: ({ fees, assetCode }) =>
        inOrder(fees).map(([name, fee]) => (
          <div key={name}>
            {fee.feeLabel}: <span className="muted">{priceOf(fee, assetCode, scaleOf(assetCode))}</span>
          </div>
        )),
    },
    { header: 'Status', cell: ({ enable }) => <Status value={enable ? 'enabled' : 'disabled'} /> },
  ];
  return (
    <>
      <PageHeader
        title="Fees"
        description="Of the packages that fit a payment, the most specific one prices it."
      >
        <Can permission="ledger:configure">
          <Link className="button" data-look="primary" href="/fees/new">
            Add a package
          </Link>
        </Can>
      </PageHeader>
      <PagedTable
        label="Fee packages"
        queryKey={['fee-packages', ledgerId]}
        load={numberedPage(
          async (page) =>
            (await bodyOf(client.GET('/v1/packages', { params: { query: { ledgerId, ...page } } }))) as {
              items: FeePackage[];
            },
        )}
        columns={columns}
        rowKey={({ id }) => id}
        href={({ id }) => `/fees/${id}`}
        empty="There is no fee package, so every payment is free."
      />
    </>
  );
}

function rangeOf({ minimumAmount: least, maximumAmount: most, assetCode: asset }: FeePackage): ReactNode {
  if (most === null)
    return least === null ? (
      'Any'
    ) : (
      <>
        From <Money amount={least} asset={asset} />
      </>
    );
  return (
    <>
      {least === null ? 'Up' : <Money amount={least} asset={asset} isBare />} to{' '}
      <Money amount={most} asset={asset} />
    </>
  );
}

function priceOf(
  { calculationModel: { calculations }, isDeductibleFrom }: Fee,
  asset: string,
  scale?: number,
): string {
  const parts = calculations.map(({ type, value }) =>
    type === 'flat' ? `${formatAmount(String(value), scale)} ${asset}` : `${value}%`,
  );
  return `${parts.join(' or ')}${parts.length > 1 ? ', whichever is more' : ''}, from the ${isDeductibleFrom ? 'payee' : 'payer'}`;
}
