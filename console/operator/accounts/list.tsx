import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { bodyOf, client } from '../api.js';
import {
  Can,
  type Column,
  Field,
  Filters,
  FormDialogButton,
  LEDGER,
  numberedPage,
  PagedTable,
  PageHeader,
  SearchFilter,
  Select,
  SelectFilter,
  Status,
  useFilters,
  useLedger,
  useNames,
} from '../kit/index.js';
import type { Account } from './account.js';
import { Available } from './balances.js';

export function AccountList(): ReactNode {
  const { path, assets } = useLedger();
  const segments = useNames('segments') ?? {};
  const { q, segment, asset } = useFilters();
  const filters = { search: q, segment_id: segment, asset_code: asset, sort_order: 'asc' } as const;
  const columns: Column<Account>[] = [
    { header: 'Alias', cell: ({ alias }) => alias },
    { header: 'Name', cell: ({ name }) => name },
    { header: 'Type', cell: ({ type }) => type, isMinor: true },
    { header: 'Segment', cell: ({ segmentId }) => segmentId && segments[segmentId], isMinor: true },
    {
      header: 'Available',
      cell: ({ id }) => <Available path={{ ...path, accountId: id }} />,
      isNumeric: true,
    },
    { header: 'Status', cell: ({ blocked, status }) => <Status value={blocked ? 'blocked' : status.code} /> },
  ];
  return (
    <>
      <PageHeader title="Accounts" description="Members' accounts, and the network's own.">
        <Can permission="ledger:configure">
          <NewAccountButton />
        </Can>
      </PageHeader>
      <Filters>
        <SearchFilter name="q" label="Search" placeholder="Alias or name" />
        <SelectFilter name="segment" label="Segment" options={segments} />
        <SelectFilter name="asset" label="Asset" options={assets.map(({ code }) => code)} />
      </Filters>
      <PagedTable
        label="Accounts"
        queryKey={['accounts', path, filters]}
        load={numberedPage((page) =>
          bodyOf(client.GET(`${LEDGER}/accounts`, { params: { path, query: { ...filters, ...page } } })),
        )}
        columns={columns}
        rowKey={({ id }) => id}
        href={({ id }) => `/accounts/${id}`}
        empty="No account matches."
      />
    </>
  );
}

function NewAccountButton(): ReactNode {
  const { path, assets } = useLedger();
  const [, navigate] = useLocation();
  return (
    <FormDialogButton
      label="Open an account"
      look="primary"
      done="The account is open."
      run={(values, headers) =>
        bodyOf(
          client.POST(`${LEDGER}/accounts`, {
            params: { path },
            headers,
            body: {
              alias: values.text('alias'),
              name: values.text('name'),
              assetCode: values.text('assetCode'),
              type: values.text('type'),
            },
          }),
        )
      }
      onDone={({ id }) => navigate(`/accounts/${id}`)}
    >
      <p>For the network itself, as to collect fees. Members get theirs when they register.</p>
      <Field
        name="alias"
        label="Alias"
        placeholder="@fees"
        autoCapitalize="none"
        hint="Payments name it by this. It never changes."
        required
      />
      <Field name="name" label="Name" required />
      <div className="fields">
        <Select name="assetCode" label="Asset" options={assets.map(({ code }) => code)} required />
        <Field name="type" label="Type" autoCapitalize="none" defaultValue="revenue" required />
      </div>
    </FormDialogButton>
  );
}
