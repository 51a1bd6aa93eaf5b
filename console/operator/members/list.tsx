import type { ReactNode } from 'react';
import { bodyOf, client } from '../api.js';
import { labelsByName, useDefinitions } from '../definitions.js';
import {
  ActionButton,
  Can,
  type Column,
  download,
  Filters,
  labelsOf,
  PagedTable,
  pageFromZero,
  PageHeader,
  SearchFilter,
  SelectFilter,
  Status,
  useFilters,
} from '../kit/index.js';
import type { Member } from './member.js';
import { NewMemberButton } from './new-member.js';

const PRESENT: Member['status'][] = ['active', 'blocked', 'disabled', 'pending'];
const STATUSES: Member['status'][] = [...PRESENT, 'removed', 'purged'];
const PAGE_SIZE = 25;

export function MemberList(): ReactNode {
  const groups = labelsByName(useDefinitions('groups').data);
  const { q, group, status } = useFilters();
  const statuses = status ? STATUSES.filter((each) => each === status) : PRESENT;
  const query = { keywords: q, groups: group ? [group] : undefined, statuses };
  const columns: Column<Member>[] = [
    { header: 'Name', cell: ({ name }) => name },
    { header: 'User name', cell: ({ username }) => username },
    { header: 'Group', cell: (member) => member.group && (groups[member.group] ?? member.group) },
    { header: 'Phone', cell: ({ phones }) => phones[0]?.number, isMinor: true },
    { header: 'E-mail', cell: ({ email }) => email, isMinor: true },
    { header: 'Status', cell: (member) => <Status value={member.status} /> },
  ];
  return (
    <>
      <PageHeader title="Members" description="The people and businesses of the network, and its staff.">
        <ActionButton run={() => download('/v1/exports/users', 'users.csv')}>Export all</ActionButton>
        <Can permission="members:manage">
          <NewMemberButton />
        </Can>
      </PageHeader>
      <Filters>
        <SearchFilter name="q" label="Search" placeholder="Name, user name, e-mail or phone" />
        <SelectFilter name="group" label="Group" options={groups} />
        <SelectFilter name="status" label="Status" options={labelsOf(STATUSES)} blank="Not removed" />
      </Filters>
      <PagedTable
        label="Members"
        queryKey={['members', query]}
        load={pageFromZero((page) =>
          bodyOf(
            client.GET('/v1/members', {
              params: { query: { ...query, page, pageSize: PAGE_SIZE, skipTotalCount: 'true' } },
            }),
          ),
        )}
        columns={columns}
        rowKey={({ id }) => id}
        href={({ id }) => `/members/${id}`}
        empty="No member matches."
      />
    </>
  );
}
