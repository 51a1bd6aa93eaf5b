import { randomUUID } from 'node:crypto';
import { afterEach, expect } from '@jest/globals';
import { eventually } from '../support/eventually.js';
import { openLedger } from '../support/ledger.js';
import { succeeded } from '../support/members.js';
import { startNetwork } from '../support/network.js';
import { screeningOf, validationBody } from '../support/screening.js';
import { beginMany, between } from './support/calls.js';
import {
  around,
  collection,
  edge,
  expectAccepted,
  expectOneTooMany,
  keyed,
  letters,
  nested,
  repeated,
  search,
  times,
} from './support/cases.js';
import { copy, fill, stall, UNIQUE, untilStalled } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const INVALID = '400 TRC-0001';
const LIMIT = {
  limitType: 'MONTHLY',
  currency: 'UNITS',
  maxAmount: 1_000_000,
  scopes: [{ transactionType: 'TRANSFER' }],
};

let network, api, screening, ledger, payers, payee;

const row = section('Screening and reviews', async () => {
  network = await startNetwork({}, CAPPED);
  [api, screening] = [network.api, screeningOf(network)];
  ledger = await openLedger(api);
  [payee, ...payers] = [await ledger.open(), await ledger.open('10000'), await ledger.open('10000')];
  return network;
});

/** A process reads its rules again only when this has risen. */
const raiseRevision = () => network.sql('UPDATE screening_settings SET revision = revision + 1');

afterEach(async () => {
  await network.sql(`UPDATE controls SET status = 'DELETED'`);
  await raiseRevision();
});

const addRule = (fields) =>
  api.post('/v1/rules', { name: randomUUID(), action: 'DENY', expression: 'amount == 7', ...fields });
const addLimit = (fields?) => api.post('/v1/limits', { name: randomUUID(), ...LIMIT, ...fields });
const activate = async (kind, adding) =>
  api.post(`/v1/${kind}s/${(await succeeded(adding))[`${kind}Id`]}/activate`);
const validate = (fields) => api.post('/v1/validations', validationBody(fields));

/** Activates a rule or a limit, and `count` of it in all. */
async function activateMany(kind, adding, count) {
  await succeeded(activate(kind, adding));
  await fill(network, 'controls', `status = 'ACTIVE'`, count, { name: UNIQUE, name_key: UNIQUE });
  await raiseRevision();
}

row('Active rules, and active limits', {
  rules: collection(1000, '409 TLY-0025', {
    fill: (count) => activateMany('rule', addRule({}), count),
    add: () => activate('rule', addRule({})),
  }),
  limits: collection(10_000, '409 TLY-0025', {
    fill: (count) => activateMany('limit', addLimit(), count),
    add: () => activate('limit', addLimit()),
  }),
});

row('An expression', {
  characters: edge(5000, '400 TRC-0109', (length) =>
    addRule({ expression: `amount ==${'7'.padStart(length - 9)}` }),
  ),
  depth: edge(100, '400 TRC-0083', (depth) =>
    addRule({ expression: `${'('.repeat(depth - 1)}true${')'.repeat(depth - 1)}` }),
  ),
  steps: edge(10_000, '400 TRC-0085', (steps) => {
    // It costs 1 + 33 × (3 + 3 × 100) steps, and each `!` one more.
    const expression = `[${Array(33).fill(1)}].all(x, [${Array(100).fill(1)}].all(y, true))`;
    return addRule({ expression: '!'.repeat(steps - 10_000) + expression });
  }),
});

row('A pattern', {
  // A class compiles to one step, so that its length is the only bound that it meets.
  characters: edge(1000, '400 TRC-0084', (length) =>
    addRule({ expression: `currency.matches("[${letters(length - 2)}]")` }),
  ),
});

row('Steps of the rules that a large input makes costlier than that', {
  steps: around(500_000, async (most) => {
    await activateMany('rule', addRule({ expression: 'metadata.list.exists(item, false)' }), 20);
    // Each rule costs two steps, and two for each item.
    const fitting = most / 20 / 2 - 1;
    const withItems = (count) => succeeded(validate({ metadata: { list: Array(count).fill(1) } }));
    expect(await withItems(fitting)).toMatchObject({ decision: 'ALLOW', explanation: { rules: [] } });
    expect(await withItems(fitting + 1)).toMatchObject({
      decision: 'REVIEW',
      explanation: { rules: [{ outcome: 'error' }] },
    });
  }),
});

row("A payment's legs times the active rules, and its pots of limits", {
  rules: edge(200_000, '422 TLY-0029', async (product) => {
    // 200,001 is 489 × 409.
    const [rules, legs] = product === 200_000 ? [400, 500] : [409, 489];
    await activateMany('rule', addRule({}), rules);
    return ledger.post('json', between([payers[0]], Array(legs).fill(payee)));
  }),
  pots: collection(10_000, '422 TLY-0029', {
    async fill(count) {
      await activateMany('limit', addLimit(), count);
      await succeeded(activate('limit', addLimit({ perAccount: true })));
    },
    add: (pots) => ledger.post('json', between(payers.slice(0, pots - 9999), [payee])),
  }),
});

const scopes = (count) => times(count, (n) => ({ accountId: `account-${n}` }));

row('Scopes', {
  'of a rule': edge(100, '400 TRC-0113', (count) => addRule({ scopes: scopes(count) })),
  'of a limit': edge(100, INVALID, (count) => addLimit({ scopes: scopes(count) })),
});

row("A validation's metadata", {
  keys: edge(50, '400 TRC-0063', (count) => validate({ metadata: keyed(count) })),
  'a key': edge(64, '400 TRC-0060', (length) => validate({ metadata: { [letters(length)]: 1 } })),
  depth: edge(10, INVALID, (depth) => validate({ metadata: nested(depth) })),
});

/** What is shown of a new rule that reads each key of the metadata. */
async function valuesShownOf(metadata) {
  const { id } = await screening.rule(
    'ALLOW',
    Object.keys(metadata)
      .map((key) => `metadata.${key} != ""`)
      .join(' && '),
  );
  const { explanation } = await succeeded(validate({ metadata }));
  return Object.values(explanation.rules.find(({ ruleId }) => ruleId === id).values);
}

row("Values in one rule's explanation", {
  count: around(20, async (most) => {
    for (const count of [most, most + 1])
      expect(await valuesShownOf(keyed(count, String))).toEqual(times(most, String));
  }),
  characters: around(200, async (most) => {
    expect(await valuesShownOf({ key1: letters(most), key2: letters(most + 1) })).toEqual([
      letters(most),
      `${letters(most)}…`,
    ]);
  }),
});

row('Validations waiting, for a tenant in each API process', {
  count: around(2000, async (most) => {
    const inSecondRun = 32;
    const [first, ...others] = await beginMany(network, 1 + inSecondRun + most + 1, '/v1/validations', () =>
      JSON.stringify(validationBody()),
    );
    const release = await stall(network, 'validations');
    const underWay = first.finish();
    await untilStalled(network);
    await expectOneTooMany(
      others.map((call) => call.finish()),
      release,
      '503 TLY-0004',
      most,
    );
    expectAccepted(await underWay);
  }),
});

const page = (most, path) => edge(most, '400 TRC-0040', (limit) => api.get(`/v1/${path}?limit=${limit}`));

row('A page of rules, limits or cases, and of decisions or events', {
  rules: page(100, 'rules'),
  limits: page(100, 'limits'),
  cases: page(100, 'reviews'),
  decisions: page(1000, 'validations'),
  events: page(1000, 'audit-events'),
});

const searchOf = (table, send) => search(8, () => network, table, send);

row('A search of transactions, operations, decisions or events', {
  transactions: searchOf('transactions', () => api.get(`${ledger.path}/transactions`)),
  operations: searchOf('entries', async () =>
    api.get(`${ledger.path}/accounts/${(await ledger.balance(payee)).accountId}/operations?limit=1`),
  ),
  decisions: searchOf('validations', () => api.get('/v1/validations')),
  events: searchOf('audit_events', () => api.get('/v1/audit-events?limit=1')),
});

row('Changes that a backtest lists', {
  count: around(10_000, async (most) => {
    const { validationId } = await succeeded(validate({ amount: 4321 }));
    const [{ stem }] = await network.sql('SELECT id_stem(clock_timestamp()) AS stem');
    const id = `nth_id('${stem}', n)`;
    await copy(network, 'audit_events', `id = '${validationId}'`, most - 1, { id });
    await copy(network, 'validations', `id = '${validationId}'`, most - 1, { id, key: UNIQUE });
    const rule = await screening.draftRule('DENY', 'amount == 4321');

    const countedAndListed = async () => {
      const path = `/v1/backtests/${(await succeeded(api.post(`${rule.path}/backtests`))).id}`;
      await eventually(async () => expect((await api.get(path)).body.status).toBe('completed'), 120_000);
      let [listed, cursor] = [0, ''];
      while (cursor !== undefined) {
        const { changes, nextCursor } = await succeeded(
          api.get(`${path}/changes?limit=1000&cursor=${cursor}`),
        );
        [listed, cursor] = [listed + changes.length, nextCursor];
      }
      return [(await api.get(path)).body.changed, listed];
    };
    expect(await countedAndListed()).toEqual([most, most]);
    await succeeded(validate({ amount: 4321 }));
    expect(await countedAndListed()).toEqual([most + 1, most]);
  }),
});

let reviewPath;

async function openCase() {
  await screening.rule('REVIEW', 'amount > 0');
  reviewPath = `/v1/reviews/${(await succeeded(ledger.pay(payers[0], payee, '1'))).reviewId}`;
}

row('Comments on a case', {
  count: repeated(200, INVALID, async (n) => {
    if (n === 1) await openCase();
    return api.post(`${reviewPath}/comments`, { text: letters(2000) });
  }),
  characters: edge(2000, INVALID, async (length) => {
    await openCase();
    return api.post(`${reviewPath}/comments`, { text: letters(length) });
  }),
});
