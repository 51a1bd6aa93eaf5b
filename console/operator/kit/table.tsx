import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type MouseEvent, type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { Button } from './buttons.js';
import { Empty, Loaded } from './states.js';

export interface Column<Row> {
  /** Empty for a column of buttons. */
  header: string;
  cell: (row: Row) => ReactNode;
  /** Aligns it to the right. */
  isNumeric?: boolean;
  /** Leaves it out on a phone. */
  isMinor?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rowKey: (row: Row) => string;
  /** Makes the first cell a link, and a click anywhere on the row follows it. */
  href?: (row: Row) => string;
  empty?: ReactNode;
}

export interface Page<Row> {
  rows: Row[];
  /** The cursor of the next page, if there is one. */
  next?: string;
}

/** On a phone each row becomes a small card. */
export function Table<Row>({
  label,
  columns,
  rows,
  rowKey,
  href,
  empty = 'Nothing yet.',
}: TableProps<Row> & { rows: Row[] }): ReactNode {
  const [, navigate] = useLocation();
  if (rows.length === 0) return <Empty>{empty}</Empty>;

  const follow = ({ target }: MouseEvent, row: Row): void => {
    const isOnControl =
      target instanceof Element && target.closest('a, button, input, select, label, dialog');
    if (href && !isOnControl && !getSelection()?.toString()) navigate(href(row));
  };
  return (
    <div className="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ header, isNumeric }) => (
              <th key={header} scope="col" data-numeric={isNumeric}>
                {header || <span className="unseen">Actions</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)} data-linked={href && true} onClick={(event) => follow(event, row)}>
              {columns.map(({ header, cell, isNumeric, isMinor }, place) => (
                <td key={header} data-label={header} data-numeric={isNumeric} data-minor={isMinor}>
                  <div>{href && place === 0 ? <Link href={href(row)}>{cell(row)}</Link> : cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface PagedTableProps<Row> extends TableProps<Row> {
  /** All that `load` depends on. A change goes back to the first page. */
  queryKey: unknown[];
  load: (cursor: string | undefined) => Promise<Page<Row>>;
  refreshMs?: number;
  /** A change reads the present page again. */
  refreshKey?: unknown;
}

export function PagedTable<Row>({
  queryKey,
  load,
  refreshMs,
  refreshKey,
  ...table
}: PagedTableProps<Row>): ReactNode {
  const list = JSON.stringify(queryKey);
  const [trail, setTrail] = useState({ list, cursors: [] as string[] });
  const cursors = trail.list === list ? trail.cursors : [];
  const query = useQuery({
    queryKey: ['page', ...queryKey, cursors.at(-1), refreshKey],
    queryFn: () => load(cursors.at(-1)),
    placeholderData: keepPreviousData,
    refetchInterval: refreshMs,
  });
  const isBusy = query.isPlaceholderData;
  return (
    <Loaded query={query}>
      {({ rows, next }) => (
        <div className="stack" aria-busy={isBusy}>
          <Table
            {...table}
            rows={rows}
            empty={next || cursors.length > 0 ? 'Nothing on this page.' : table.empty}
          />
          {(next !== undefined || cursors.length > 0) && (
            <nav className="pager" aria-label={`Pages of ${table.label}`}>
              <span className="muted">Page {cursors.length + 1}</span>
              <Button
                isBusy={isBusy || cursors.length === 0}
                onClick={() => setTrail({ list, cursors: cursors.slice(0, -1) })}
              >
                Previous
              </Button>
              <Button
                isBusy={isBusy || !next}
                onClick={() => setTrail({ list, cursors: [...cursors, next ?? ''] })}
              >
                Next
              </Button>
            </nav>
          )}
        </div>
      )}
    </Loaded>
  );
}

/** Makes a `load` of a list that goes by `page` and `limit`, and does not say whether it goes on. */
export function numberedPage<Row>(
  read: (query: { page: number; limit: number }) => Promise<{ items: Row[] }>,
  limit = 25,
): (cursor: string | undefined) => Promise<Page<Row>> {
  return async (cursor = '1') => {
    const page = Number(cursor);
    const { items } = await read({ page, limit });
    return { rows: items, next: items.length === limit ? String(page + 1) : undefined };
  };
}

/** Makes a `load` of a list whose pages count from 0, and say whether there is a next one. */
export function pageFromZero<Row>(
  read: (page: number) => Promise<{ items: Row[]; page: number; hasNext: boolean }>,
): (cursor: string | undefined) => Promise<Page<Row>> {
  return async (cursor = '0') => {
    const { items, page, hasNext } = await read(Number(cursor));
    return { rows: items, next: hasNext ? String(page + 1) : undefined };
  };
}
