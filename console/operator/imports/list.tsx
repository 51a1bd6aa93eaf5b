import type { ReactNode } from 'react';
import { bodyOf, client, hooks, type Schemas } from '../api.js';
import {
  Can,
  type Column,
  ConfirmButton,
  Filters,
  Notice,
  PagedTable,
  pageFromZero,
  PageHeader,
  SelectFilter,
  useFilters,
  When,
} from '../kit/index.js';
import { type Import, ImportStatus, type Kind, KINDS, STATUSES, titleOf } from './import.js';
import { UploadButton } from './upload.js';

const REFRESH_MS = 5000;

const COLUMNS: Column<Schemas['ImportSummary']>[] = [
  { header: 'Import', cell: titleOf },
  { header: 'Kind', cell: ({ kind }) => KINDS[kind] },
  { header: 'Uploaded', cell: ({ createdAt }) => <When at={createdAt} /> },
  { header: 'Ended', cell: ({ finishedAt }) => <When at={finishedAt} />, isMinor: true },
  { header: 'Status', cell: (summary) => <ImportStatus of={summary} /> },
];

export function ImportList(): ReactNode {
  const filters = useFilters();
  const query = {
    kind: filters.kind as Kind | undefined,
    status: filters.status as Import['status'] | undefined,
  };
  return (
    <>
      <PageHeader
        title="Imports"
        description="Every line of a file is checked, and can be put right, before anything changes."
      >
        <Can permission="imports:run">
          <UploadButton />
        </Can>
      </PageHeader>
      <Filters>
        <SelectFilter name="kind" label="Kind" options={KINDS} />
        <SelectFilter
          name="status"
          label="Status"
          options={Object.fromEntries(Object.entries(STATUSES).map(([status, [label]]) => [status, label]))}
        />
      </Filters>
      <PagedTable
        label="Imports"
        queryKey={['imports', query]}
        load={pageFromZero((page) =>
          bodyOf(client.GET('/v1/imports', { params: { query: { ...query, page } } })),
        )}
        refreshMs={REFRESH_MS}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        href={({ id }) => `/imports/${id}`}
        empty="No import matches."
      />
      <Can permission="imports:transfers">
        <TransfersSwitch />
      </Can>
    </>
  );
}

function TransfersSwitch(): ReactNode {
  const { data } = hooks.useQuery('get', '/v1/imports/transfers');
  if (data?.switchedOffAt !== null) return null;
  const action = (
    <ConfirmButton
      label="Switch it off"
      title="Stop importing past transfers"
      submit="Switch it off for good"
      look="danger"
      done="Past transfers can no longer be imported."
      run={(headers) => client.POST('/v1/imports/transfers/switch-off', { headers, body: { forGood: true } })}
    >
      Nothing can switch it on again. Payments can still be imported.
    </ConfirmButton>
  );
  return (
    <Notice action={action}>
      Past transfers can be imported, and they skip every rule and limit. Stop that once the network is live.
    </Notice>
  );
}
