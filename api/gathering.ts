import { currentTraceparent } from '../adapters/tracing/spans.js';
import type { DomainError } from '../domain/errors.js';
import type { Tenant } from '../services/tenants/tenant.js';

/** One caller's request, until a run answers it. */
export interface Waiting<Request, Answer> {
  request: Request;
  bytes: number;
  traceparent?: string;
  resolve: (answer: Answer) => void;
  reject: (error: unknown) => void;
}

export interface Bound {
  count: number;
  bytes: number;
}

export interface Gathering<Request, Answer> {
  maxRun: Bound;
  maxQueue: Bound;
  /** This many are worth a second run, which keeps the database busy while the first one's callers are answered. */
  enoughForSecondRun: number;
  overloaded: () => DomainError;
  /** Answers every one of the group, and never rejects. It resolves when the next run may start. */
  run: (tenant: Tenant, group: Waiting<Request, Answer>[]) => Promise<void>;
}

interface Queue<Item> {
  /** As the latest request found it, since its connections may be replaced while the queue lasts. */
  tenant: Tenant;
  waiting: Item[];
  bytes: number;
  runs: number;
}

/**
 * Lets a tenant's requests share runs. One that finds no run in flight starts one at once, alone. Those that arrive
 * meanwhile share the next. No timer delays anyone.
 */
export function gather<Request, Answer>({
  maxRun,
  maxQueue,
  enoughForSecondRun,
  overloaded,
  run,
}: Gathering<Request, Answer>): (tenant: Tenant, request: Request, bytes?: number) => Promise<Answer> {
  // A tenant has a queue for just as long as it has a run in flight.
  const queues = new Map<string, Queue<Waiting<Request, Answer>>>();
  const neededBeside = [1, enoughForSecondRun];

  function startDueRuns(queue: Queue<Waiting<Request, Answer>>): void {
    const { tenant } = queue;
    while (queue.waiting.length >= (neededBeside[queue.runs] ?? Infinity)) {
      queue.runs += 1;
      void run(tenant, takeRun(queue, maxRun)).then(() => {
        queue.runs -= 1;
        startDueRuns(queue);
      });
    }
    if (queue.runs > 0) queues.set(tenant.id, queue);
    else queues.delete(tenant.id);
  }

  return (tenant, request, bytes = 0) =>
    new Promise((resolve, reject) => {
      const queue = queues.get(tenant.id) ?? { tenant, waiting: [], bytes: 0, runs: 0 };
      if (queue.waiting.length >= maxQueue.count || queue.bytes + bytes > maxQueue.bytes) throw overloaded();
      queue.waiting.push({ request, bytes, traceparent: currentTraceparent(), resolve, reject });
      queue.bytes += bytes;
      queue.tenant = tenant;
      startDueRuns(queue);
    });
}

/** The oldest that fit one run, and always at least one. */
function takeRun<Item extends { bytes: number }>(queue: Queue<Item>, most: Bound): Item[] {
  let count = 0;
  let bytes = 0;
  for (const item of queue.waiting) {
    if (count === most.count || (count > 0 && bytes + item.bytes > most.bytes)) break;
    count += 1;
    bytes += item.bytes;
  }
  queue.bytes -= bytes;
  return queue.waiting.splice(0, count);
}
