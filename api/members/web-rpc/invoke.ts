import { z } from 'zod';
import { DomainError, fieldError, notFound } from '../../../domain/errors.js';
import { validate } from '../../../domain/validate.js';
import { refuseIfChangeIsDue } from '../../../services/access/admit.js';
import { signedIn } from '../../../services/access/visitor.js';
import { inTime } from '../../http/time-limit.js';
import { refuseUnstorable } from '../../v1/fields.js';
import { withoutNulls } from '../http/json.js';
import { logService } from '../http/service-log.js';
import { accountService } from './accounts.js';
import { adService } from './ads.js';
import { loginService } from './login.js';
import type { Invocation, Operation, Service } from './operation.js';
import { paymentService, transactionService } from './payments.js';
import { userService } from './users.js';

const BY_STEM = {
  account: accountService,
  ad: adService,
  login: loginService,
  payment: paymentService,
  transaction: transactionService,
  user: userService,
};

/** Each goes by `userService`, `user` and `users`. The PHP library has a name of its own for one. */
const SERVICES = new Map<string, Service>([
  ...Object.entries(BY_STEM).flatMap(([stem, service]) =>
    [`${stem}Service`, stem, `${stem}s`].map((name): [string, Service] => [name, service]),
  ),
  ['productsAndServices', adService],
]);

function findOperation(serviceName: string, name: string, isGet: boolean): Operation {
  const service = SERVICES.get(serviceName);
  if (!service) throw notFound('service', serviceName);
  const names = [name, ...(isGet ? [`get${name.charAt(0).toUpperCase()}${name.slice(1)}`] : [])];
  const found = service[names.find((each) => Object.hasOwn(service, each)) ?? ''];
  if (!found) throw notFound('operation', `${serviceName}.${name}`);
  if (isGet && !found.isReadOnly)
    throw new DomainError('ILLEGAL_ACTION', `${name} changes something, so it must be called with POST.`);
  return found;
}

/** `given` are the parameters by position. One that is null or left out at the end is not given. */
export async function invoke(
  invocation: Invocation,
  serviceName: string,
  name: string,
  given: unknown[],
  { isGet = false } = {},
): Promise<unknown> {
  const { visitor } = invocation;
  const { params, isOpenToGuests, isOpenBeforeChange, isReadOnly, isUntimed, run } = findOperation(
    serviceName,
    name,
    isGet,
  );
  if (!isOpenToGuests) signedIn(visitor);
  if (!isOpenBeforeChange) refuseIfChangeIsDue(visitor);

  const names = Object.keys(params);
  if (given.slice(names.length).some((extra) => extra !== null))
    throw fieldError('INVALID_FIELD', 'params', `must have at most ${names.length} items for ${name}`);
  const named = withoutNulls(Object.fromEntries(names.map((each, index) => [each, given[index]])));
  refuseUnstorable(named);
  const input = validate(z.object(params), named, 'body');

  const running = Promise.resolve(run(input, invocation));
  const result = await (isUntimed ? running : inTime(running));
  logService(visitor, { name: `${serviceName}.${name}`, isWrite: !isReadOnly, input, result });
  return result;
}
