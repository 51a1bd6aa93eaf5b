import { isPassingFault } from '../../adapters/database/errors.js';
import { inSharedSpan } from '../../adapters/tracing/spans.js';
import { DomainError } from '../../domain/errors.js';
import { type Asked, type Decided, validate } from '../../services/screening/validate.js';
import type { Tenant } from '../../services/tenants/tenant.js';
import { gather, type Waiting } from '../gathering.js';

/** Answers once the decision is committed. */
export type Decide = (tenant: Tenant, asked: Asked) => Promise<Decided>;

const MAX_WAITING = 2000;

/** A commit costs more than a decision, so decisions share calls. */
export function gatherValidations(): Decide {
  return gather({
    maxRun: { count: 100, bytes: Infinity },
    maxQueue: { count: MAX_WAITING, bytes: Infinity },
    enoughForSecondRun: 32,
    overloaded: () =>
      new DomainError(
        'OVERLOADED',
        `${MAX_WAITING} validations are waiting already. This one was not decided.`,
      ),
    run: decideTogether,
  });
}

async function decideTogether(tenant: Tenant, group: Waiting<Asked, Decided>[]): Promise<void> {
  try {
    const answers = await inSharedSpan('Decide validations', group, () =>
      validate(
        tenant,
        group.map(({ request }) => request),
      ),
    );
    answers.forEach((answer, index) =>
      answer instanceof DomainError ? group[index]?.reject(answer) : group[index]?.resolve(answer),
    );
  } catch (error) {
    // One request's fault must not be its neighbours'. Their keys make it safe to ask again.
    if (group.length > 1 && !isPassingFault(error))
      for (const waiting of group) await decideTogether(tenant, [waiting]);
    else for (const { reject } of group) reject(error);
  }
}
