import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { bodyOf, client, type Schemas } from '../api.js';
import {
  ActionButton,
  Badge,
  Button,
  type Column,
  Filters,
  PagedTable,
  pageFromZero,
  SelectFilter,
  type Tone,
  useCan,
  useFilters,
} from '../kit/index.js';
import { blameOf } from './blame.js';
import { type Import, IMPORT, useMayRun } from './import.js';
import { LineEditor } from './line-editor.js';

type Line = Schemas['ImportLine'];

const PAGE_SIZE = 25;

const STATUSES: Record<Line['status'], [label: string, tone: Tone]> = {
  unchecked: ['Not checked', 'waiting'],
  ready: ['Ready', 'neutral'],
  skipped: ['Skipped', 'neutral'],
  imported: ['Imported', 'good'],
  invalid: ['Unreadable', 'bad'],
  validationError: ['Not valid', 'bad'],
  importError: ['Refused', 'bad'],
  internalError: ['Fault', 'bad'],
};

const ALL = Object.keys(STATUSES) as Line['status'][];
const FAILED = ALL.filter((status) => STATUSES[status][1] === 'bad');

export function Lines({ run }: { run: Import }): ReactNode {
  const { id, status, counts } = run;
  const shown = useFilters().lines;
  const mayEdit = useMayRun(run.kind) && status === 'ready';
  // Kept here, since a line that has been put right leaves a list of those that failed.
  const [edited, setEdited] = useState<Line>();
  const columns: Column<Line>[] = [
    { header: 'Line', cell: ({ line }) => `Line ${line}` },
    { header: 'Cells', cell: (line) => <Cells headers={run.headers} line={line} /> },
    { header: 'Status', cell: (line) => <LineStatus kind={run.kind} line={line} /> },
  ];
  if (mayEdit)
    columns.push({
      header: '',
      cell: (line) => <LineActions {...{ id, line }} onEdit={() => setEdited(line)} />,
    });
  return (
    <>
      <Filters>
        <SelectFilter
          name="lines"
          label="Lines"
          blank="All"
          options={{ failed: 'Failed', ready: 'Ready', skipped: 'Skipped', imported: 'Imported' }}
        />
      </Filters>
      <PagedTable
        label="Lines"
        queryKey={['import-lines', id, shown]}
        refreshKey={[status, counts, run.linesByStatus]}
        load={pageFromZero((page) => {
          const statuses = shown === 'failed' ? FAILED : ALL.filter((each) => each === shown);
          const query = { status: statuses, page, pageSize: PAGE_SIZE };
          return bodyOf(client.GET(`${IMPORT}/lines`, { params: { path: { id }, query } }));
        })}
        columns={columns}
        rowKey={({ line }) => String(line)}
        empty={`No line is ${shown ?? 'here'}.`}
      />
      {edited && <LineEditor run={run} line={edited} onClose={() => setEdited(undefined)} />}
    </>
  );
}

function Cells({ headers, line: { values, message, status } }: { headers: string[]; line: Line }): ReactNode {
  const blame = blameOf(headers, message);
  return (
    <>
      <div className="cells">
        {headers
          .filter((header) => values[header])
          .map((header) => (
            <span key={header}>
              <small>{header}</small> {values[header]}
            </span>
          ))}
      </div>
      {message && (
        <div className={FAILED.includes(status) ? 'problem' : 'hint'}>
          {blame.header && <strong>{blame.header}:</strong>} {blame.problem}
        </div>
      )}
    </>
  );
}

function LineStatus({ kind, line: { status, entityId } }: { kind: Import['kind']; line: Line }): ReactNode {
  const [label, tone] = STATUSES[status];
  const hrefs: Partial<Record<string, string>> = {
    users: `/members/${entityId}`,
    payments: `/payments?q=${entityId}`,
    transfers: `/payments?q=${entityId}`,
  };
  const href = useCan('members:read') && entityId && hrefs[kind];
  return (
    <span className="nowrap">
      <Badge tone={tone}>{label}</Badge> {href && <Link href={href}>See it</Link>}
    </span>
  );
}

function LineActions({ id, line, onEdit }: { id: string; line: Line; onEdit: () => void }): ReactNode {
  const [verb, label] =
    line.status === 'skipped' ? (['include', 'Include'] as const) : (['skip', 'Skip'] as const);
  return (
    <>
      <Button aria-haspopup="dialog" onClick={onEdit}>
        Edit
      </Button>
      <ActionButton
        run={(headers) =>
          client.POST(`${IMPORT}/lines/${verb}`, {
            params: { path: { id } },
            headers,
            body: { lines: [line.line] },
          })
        }
      >
        {label}
      </ActionButton>
    </>
  );
}
