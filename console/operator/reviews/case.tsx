import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { hooks } from '../api.js';
import { Can, Card, Loaded, Notice, Status, Timeline, When, WorkflowLink } from '../kit/index.js';
import { reasonIn } from '../payments/payment.js';
import { CaseActions } from './actions.js';
import { type Case, stepsOfCase } from './history.js';
import { Grounds, Subject } from './subject.js';

const REFRESH_MS = 3000;

export function CasePanel({
  id,
  backHref,
  onDecided,
}: {
  id: string;
  backHref: string;
  onDecided: () => void;
}): ReactNode {
  const query = hooks.useQuery(
    'get',
    '/v1/reviews/{id}',
    { params: { path: { id } } },
    { refetchInterval: ({ state }) => state.data?.settledAt === null && REFRESH_MS },
  );
  return (
    <section className="case stack" aria-label="Case">
      <Link className="back" href={backHref}>
        The queue
      </Link>
      <Loaded query={query}>{(found) => <CaseDetail found={found} onDecided={onDecided} />}</Loaded>
    </section>
  );
}

function CaseDetail({ found, onDecided }: { found: Case; onDecided: () => void }): ReactNode {
  const opening = {
    at: found.createdAt,
    title: `Requested by ${found.requestedBy.name}`,
    tone: 'waiting' as const,
  };
  return (
    <>
      <div className="card">
        <div className="card-header">
          <h2 className="case-title" aria-live="polite">
            <Subject found={found} />
          </h2>
          <Status value={found.status} />
        </div>
        <Standing found={found} />
        <Can permission="reviews:decide">
          <CaseActions found={found} onDecided={onDecided} />
        </Can>
        <Grounds found={found} />
      </div>
      <Card title="History" actions={<WorkflowLink id={found.workflowId} />}>
        <Timeline steps={[opening, ...stepsOfCase(found)]} />
      </Card>
    </>
  );
}

/** What the case is waiting for, or what stopped it. */
function Standing({ found }: { found: Case }): ReactNode {
  const { status, error, settledAt, claimedBy, approvedBy, approvalsNeeded, isEscalated } = found;
  if (error) return <Notice tone="bad">It was approved, and then stopped. {reasonIn(error)}</Notice>;
  if (status !== 'open')
    return !settledAt && <Notice tone="waiting">The decision stands, and is being carried out.</Notice>;
  return (
    <Notice tone={isEscalated ? 'bad' : 'neutral'}>
      {claimedBy && `Claimed by ${claimedBy.name}. `}
      {approvedBy.map(({ name }) => `Approved by ${name}. `)}
      {approvalsNeeded > 1 && 'It takes two people to approve it. '}
      If nobody decides by <When at={found.expiresAt} />, it is{' '}
      {found.finalOutcome === 'approve' ? 'approved' : 'rejected'}.
    </Notice>
  );
}
