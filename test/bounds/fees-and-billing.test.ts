import { randomUUID } from 'node:crypto';
import { expect } from '@jest/globals';
import { simpleTransfer } from '../../domain/ledger/transfer.js';
import { sealFees } from '../../services/payments/seals.js';
import { maintenancePackage, openBillingLedger, volumePackage } from '../support/billing.js';
import { openManyAccounts } from '../support/bulk-accounts.js';
import { fee, packageBody } from '../support/fees.js';
import { createIn, openLedger } from '../support/ledger.js';
import { succeeded } from '../support/members.js';
import { startNetwork } from '../support/network.js';
import { between, madeAgo } from './support/calls.js';
import { around, collection, edge, keyed, times } from './support/cases.js';
import { fill } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const INVALID = '400 FEE-0003';

let network, api, ledger, billing, payer, payee;

const row = section('Fees and billing', async () => {
  network = await startNetwork({}, CAPPED);
  api = network.api;
  [ledger, billing] = [await openLedger(api), await openBillingLedger(api)];
  await ledger.account({ alias: '@revenue' });
  [payer, payee] = [await ledger.open('100000'), await ledger.open()];
  return network;
});

const addFees = (fees = { handling: fee({ flat: '1' }) }, fields = {}, { id } = ledger) =>
  api.post('/v1/packages', packageBody(id, fees, { transactionRoute: randomUUID(), ...fields }));
const addVolume = (fields = {}, { id } = billing) =>
  api.post(
    '/v1/billing-packages',
    volumePackage(id, { eventFilter: { transactionRoute: randomUUID(), status: 'APPROVED' }, ...fields }),
  );

let crowded;

row('Fee packages, and billing packages, in a ledger', {
  'fee packages': collection(500, INVALID, {
    async fill(count) {
      crowded = await openLedger(api);
      await crowded.account({ alias: '@revenue' });
      await succeeded(addFees(undefined, {}, crowded));
      await fill(network, 'fee_packages', `ledger_id = '${crowded.id}'`, count, { transaction_route: 'n' });
    },
    add: () => addFees(undefined, {}, crowded),
  }),
  'billing packages': collection(100, INVALID, {
    async fill(count) {
      crowded = await openBillingLedger(api);
      await crowded.addMaintenance();
      await fill(network, 'billing_packages', `ledger_id = '${crowded.id}'`, count);
    },
    add: () => addVolume({}, crowded),
  }),
});

row('Fees in a package, calculations in a fee, and waivers', {
  fees: edge(10, INVALID, (count) => addFees(keyed(count, (n) => fee({ flat: '1' }, { priority: n + 1 })))),
  calculations: edge(10, INVALID, (count) => {
    const calculations = times(count, (n) => ({ type: n % 2 ? 'flat' : 'percentage', value: String(n + 1) }));
    return addFees({
      handling: fee(
        { flat: '1' },
        { calculationModel: { applicationRule: 'maxBetweenTypes', calculations } },
      ),
    });
  }),
  waivers: edge(1000, INVALID, (count) =>
    addFees(undefined, { waivedAccounts: times(count, (n) => `@waived${n}`) }),
  ),
});

const addPrice = (unitPrice) => addVolume({ tiers: [{ minQuantity: 1, unitPrice }] });

row('A price or a percentage', {
  "a price's digits": edge(30, '400 FEE-0042', (digits) => addPrice('9'.repeat(digits))),
  "a price's decimals": edge(18, '400 FEE-0042', (decimals) => addPrice(`0.${'1'.repeat(decimals)}`)),
  "a percentage's decimals": edge(18, '400 FEE-0042', (decimals) =>
    addFees({ handling: fee({ percentage: `1.${'1'.repeat(decimals)}` }) }),
  ),
});

row('Legs on one side, with the fees', {
  count: edge(5000, '400 FEE-0022', async (count) => {
    const route = `legs-${count}`;
    await succeeded(addFees(undefined, { transactionRoute: route }));
    return ledger.post('json', between([payer], Array(count - 1).fill(payee), { route }));
  }),
});

row('The life of a price from `/v1/fees`', {
  minutes: edge(
    59,
    '422 TLY-0013',
    (minutes) => {
      const transfer = simpleTransfer({ amount: '100', asset: 'UNITS', scale: 2 }, payer, payee);
      const { metadata } = madeAgo(minutes, () => sealFees(network.tenant, ledger.id, transfer));
      return ledger.pay(payer, payee, '1', { metadata });
    },
    { stated: '1 hour', names: 'an hour' },
  ),
});

row('Tiers, and discount tiers', {
  tiers: edge(50, '400 FEE-0057', (count) =>
    addVolume({
      tiers: times(count, (n) => ({
        minQuantity: n * 10,
        maxQuantity: n === count - 1 ? null : n * 10 + 9,
        unitPrice: '1',
      })),
    }),
  ),
  'discount tiers': edge(50, '400 FEE-0065', (count) =>
    addVolume({ discountTiers: times(count, (n) => ({ minQuantity: n, discountPercentage: String(n) })) }),
  ),
});

/** A ledger whose segment has the accounts `member-1` and onward. */
async function ledgerWith(count) {
  const opened = await openBillingLedger(api);
  await openManyAccounts(network.tenant.pool, {
    ledgerId: opened.id,
    segmentId: opened.segment.id,
    assetCode: 'BRL',
    count,
  });
  return opened;
}

row('`accountTarget.aliases`', {
  count: edge(100, '400 FEE-0069', async (count) => {
    const accountTarget = { aliases: times(count, (n) => `member-${n + 1}`) };
    return api.post(
      '/v1/billing-packages',
      maintenancePackage((await ledgerWith(count)).id, undefined, { accountTarget }),
    );
  }),
});

const resultIn = async (opened) => (await succeeded(opened.calculate('2024-01'))).results[0];

row('Payers in a `transactionPayload`', {
  count: around(5000, async (most) => {
    const opened = await ledgerWith(most);
    await opened.addMaintenance();
    const { transactionPayload } = await resultIn(opened);
    expect(transactionPayload.send.source.from.length).toBe(most);
    expect((await opened.post('json', transactionPayload)).status).toBe(201);

    await opened.member();
    expect(await resultIn(opened)).toMatchObject({ totalCharged: most + 1, transactionPayload: null });
  }),
});

row('Accounts in a `perAccount` breakdown', {
  count: around(1000, async (most) => {
    const opened = await ledgerWith(most + 1);
    await opened.addVolume();
    const date = '2024-01-15T00:00:00Z';
    const transactions = times(most, (n) =>
      opened.body(`member-${n + 1}`, '@external/BRL', '1', { route: 'pix-send', transactionDate: date }),
    );
    await succeeded(opened.post('batch', { atomic: true, transactions }));
    const seen = async () => {
      const { accounts, totalAccounts, totalEvents } = (await resultIn(opened)).breakdown;
      return [accounts.length, accounts[0].accountAlias, totalAccounts, totalEvents];
    };
    expect(await seen()).toEqual([most, 'member-1', most, most]);
    await opened.events(2, `member-${most + 1}`, date);
    expect(await seen()).toEqual([most, `member-${most + 1}`, most + 1, most + 2]);
  }),
});

row('Retries of arrears, and periods in a backfill', {
  retries: edge(366, INVALID, (maxRetries) =>
    api.post('/v1/billing/runs', { ledgerId: ledger.id, period: '2024-01', arrears: { maxRetries } }),
  ),
  periods: edge(366, '400 FEE-0063', async (count) => {
    const { path } = await createIn(api, '/v1/billing/schedules', {
      ledgerId: ledger.id,
      frequency: 'daily',
    });
    const to = new Date(Date.UTC(2023, 0, count)).toISOString().slice(0, 10);
    return api.post(`${path}/backfill`, { from: '2023-01-01', to });
  }),
});
