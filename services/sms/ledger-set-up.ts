import type { Db } from '../../adapters/database/client.js';
import type { Definitions } from '../../domain/definitions/definitions.js';
import type { Defined } from '../../domain/definitions/kinds.js';
import { fieldError } from '../../domain/errors.js';
import { readAmount } from '../../domain/money/read-amount.js';
import { registrationOf } from '../../domain/sms/check.js';
import type { SmsNetwork } from '../../domain/sms/network.js';
import { defaultCurrencyOf } from '../../domain/sms/settings.js';
import { define } from '../definitions/change.js';
import type { Editing } from '../definitions/editing.js';
import { readDefinitions } from '../definitions/read.js';
import { membersLedger } from '../ledger/ledgers.js';

/** Checks what the settings name in the members' ledger, and adds the account types and groups that `reg` needs. */
export async function prepareLedger(editing: Editing, network: SmsNetwork): Promise<void> {
  const { tenant, db } = editing;
  const { id: ledgerId } = await membersLedger(db);
  await checkCurrencies(db, network);
  const definitions = await readDefinitions(tenant, db);
  const accountTypes = [];
  for (const { symbol: currency } of network.settings.currencies) {
    const type =
      accountTypeIn(definitions, currency) ??
      (await define(editing, 'accountType', { name: currency.toLowerCase(), currency }));
    accountTypes.push(type.name);
  }

  for (const name of new Set(Object.values(registrationOf(network)?.groupAliases ?? {}))) {
    if (definitions.find('group', name)) continue;
    const segment = await db.segment.findFirst({ where: { ledgerId, name, deletedAt: null } });
    await define(editing, 'group', { id: segment?.id, name, accountTypes });
  }
  await checkCharging(db, ledgerId, network);
}

function accountTypeIn(definitions: Definitions, currency: string): Defined<'accountType'> | undefined {
  return definitions
    .all('accountType')
    .find((type) => type.currency === currency && type.systemAccount === undefined);
}

export async function checkCurrencies(db: Db, { settings }: SmsNetwork): Promise<void> {
  const { id: ledgerId } = await membersLedger(db);
  for (const [index, { symbol }] of settings.currencies.entries()) {
    if ((await db.asset.count({ where: { ledgerId, code: symbol, deletedAt: null } })) === 0)
      throw fieldError(
        'ASSET_NOT_FOUND',
        `currencies[${index}].symbol`,
        `names ${symbol}, which is no asset of the first ledger`,
      );
  }
}

async function checkCharging(db: Db, ledgerId: string, { settings }: SmsNetwork): Promise<void> {
  const assetCode = defaultCurrencyOf(settings);
  for (const [name, { smsChargeAmount, smsChargeAccountAlias: alias }] of Object.entries(settings.charging)) {
    const field = `charging.${name}`;
    if ((await db.definition.count({ where: { kind: 'group', name } })) === 0)
      throw fieldError('INVALID_FIELD', field, 'names no group');
    if (alias === undefined) continue;

    const account = await db.account.findFirst({
      where: { ledgerId, alias, assetCode, deletedAt: null },
      include: { asset: true },
    });
    if (!account)
      throw fieldError(
        'ALIAS_NOT_FOUND',
        `${field}.smsChargeAccountAlias`,
        `names no account in ${assetCode}`,
      );
    if (smsChargeAmount !== undefined)
      readAmount(smsChargeAmount, account.asset.scale, `${field}.smsChargeAmount`);
  }
}
