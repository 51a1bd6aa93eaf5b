// The provider `tallystick`. Most of its executors call a route's handler, so a flow gets the API's checks and answers.
import { DomainError, fieldErrors } from '../../domain/errors.js';
import type { JsonObject } from '../../domain/flows/data/json.js';
import { OWN_INPUTS, type OwnExecutorId, type OwnInput } from '../../domain/flows/own-inputs.js';
import { validate } from '../../domain/validate.js';
import { orNotFound } from '../../services/entities.js';
import { openCase } from '../../services/flows/cases.js';
import type { OwnCall, OwnExecutors } from '../../services/flows/own-call.js';
import { textMember } from '../../services/flows/send-sms.js';
import { storable } from '../../domain/flows/storable.js';
import { membersLedger } from '../../services/ledger/ledgers.js';
import type { ApiContext } from '../http/route.js';
import { errorBody, statusOf } from '../v1/errors.js';
import { v1Routes } from '../v1/routes.js';

interface Answer {
  status: number;
  body: unknown;
}

interface RouteInput {
  ledgerId?: string | null;
  params?: object;
  body?: (ledgerId: string) => object;
}

type CallRoute = (routeId: string, input: RouteInput) => Promise<Answer>;

const EXECUTORS: {
  [Id in OwnExecutorId]: (input: OwnInput<Id>, callRoute: CallRoute, call: OwnCall) => Promise<Answer>;
} = {
  'tallystick.validate': ({ requestId, transactionTimestamp, ...rest }, callRoute, { key }) =>
    callRoute('validate', {
      body: () => ({
        ...rest,
        requestId: requestId ?? key,
        transactionTimestamp: transactionTimestamp ?? new Date().toISOString(),
      }),
    }),

  'tallystick.pay': (input, callRoute) =>
    callRoute('createTransaction', { ledgerId: input.ledgerId, body: () => transactionOf(input) }),

  'tallystick.refund': ({ ledgerId, transactionId, ...rest }, callRoute) =>
    callRoute('revertTransaction', { ledgerId, params: { transactionId }, body: () => rest }),

  'tallystick.get-balance': ({ ledgerId, alias }, callRoute) =>
    callRoute('listAccountBalancesByAlias', { ledgerId, params: { alias } }),

  'tallystick.calculate-fees': (input, callRoute) =>
    callRoute('calculateFees', {
      ledgerId: input.ledgerId,
      body: (ledgerId) => ({ ledgerId, transaction: transactionOf(input) }),
    }),

  'tallystick.calculate-billing': (input, callRoute) =>
    callRoute('calculateBilling', { ledgerId: input.ledgerId, body: (ledgerId) => ({ ...input, ledgerId }) }),

  'tallystick.send-sms': async ({ to, text }, _callRoute, { tenant, key }) => ({
    status: 200,
    body: await textMember(tenant, key, to, storable(text)),
  }),

  async 'tallystick.open-review'(question, _callRoute, { tenant, execution, newId }) {
    await openCase(tenant, newId, execution, question);
    return { status: 201, body: { reviewId: newId } };
  },
};

export function createOwnExecutors(context: Pick<ApiContext, 'gatherer' | 'decide'>): OwnExecutors {
  return async (id, input, call) => {
    const execute = EXECUTORS[id] as (input: unknown, callRoute: CallRoute, call: OwnCall) => Promise<Answer>;
    const run = async (): Promise<Answer> =>
      execute(validate(OWN_INPUTS[id], input, 'body'), routeCaller(context, call), call);
    const { status, body } = await run().catch(toRefusal);
    return { status, body: JSON.parse(JSON.stringify(body)) as JsonObject };
  };
}

/** Whoever activated the flow has allowed its steps, so no permission is asked of the one who started it. */
function routeCaller(
  context: Pick<ApiContext, 'gatherer' | 'decide'>,
  { tenant, actor, key }: OwnCall,
): CallRoute {
  return async (routeId, { ledgerId: id, params, body }) => {
    const route = v1Routes.find((each) => each.id === routeId);
    if (!route) throw new Error(`There is no route ${routeId}`);
    const ledger = id
      ? orNotFound('ledger', id, await tenant.db.ledger.findUnique({ where: { id } }))
      : await membersLedger(tenant.db);
    const given = {
      params: { organizationId: ledger.organizationId, ledgerId: ledger.id, ...params },
      query: {},
      headers: { 'x-idempotency': key },
      body: body && (JSON.parse(JSON.stringify(body(ledger.id))) as unknown),
    };
    const input = (['params', 'query', 'headers', 'body'] as const).map((part) => {
      const schema = route.request[part];
      return [part, schema && validate(schema, given[part], part)] as const;
    });
    return route.handle(
      { ...Object.fromEntries(input), tenant, actor, permissions: [], logFields: {} },
      context as ApiContext,
    );
  };
}

function transactionOf({
  from,
  to,
  amount: value,
  asset,
  route,
  description,
  metadata,
}: OwnInput<'tallystick.pay'>): object {
  const amount = { asset, value };
  const send = {
    asset,
    value,
    source: { from: [{ accountAlias: from, amount }] },
    distribute: { to: [{ accountAlias: to, amount }] },
  };
  return { route, description, metadata, send };
}

/** The fields that `transactionOf` makes, each with the one that the flow's author wrote. The first to fit counts. */
const WRITTEN_AS: [made: RegExp, written: string][] = [
  [/^(transaction\.)?send\.(.+\.)?value$/, 'amount'],
  [/^(transaction\.)?send\.(.+\.)?asset$/, 'asset'],
  [/^(transaction\.)?send\.source\b/, 'from'],
  [/^(transaction\.)?send\.distribute\b/, 'to'],
];

function asWritten(error: DomainError): DomainError {
  const fields = Object.entries(error.fields ?? {});
  const writtenAs = (field: string): string | undefined => WRITTEN_AS.find(([made]) => made.test(field))?.[1];
  if (!fields.some(([field]) => writtenAs(field))) return error;
  return fieldErrors(
    error.kind,
    Object.fromEntries(fields.map(([field, problem]) => [writtenAs(field) ?? field, problem])),
  );
}

/** An outage is thrown on, for Temporal to wait out. */
function toRefusal(error: unknown): Answer {
  if (!(error instanceof DomainError)) throw error;
  const status = statusOf(error.kind);
  if (status === 503) throw error;
  return { status, body: errorBody(asWritten(error)) };
}
