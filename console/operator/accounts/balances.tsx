import type { ReactNode } from 'react';
import { client, hooks, type Schemas } from '../api.js';
import {
  Card,
  Checkbox,
  type Column,
  Field,
  FormDialogButton,
  LEDGER,
  Loaded,
  Money,
  Table,
} from '../kit/index.js';
import { ACCOUNT, type AccountPath } from './account.js';

type Balance = Schemas['Balance'];

const query = { limit: 100, sort_order: 'asc' } as const;

const COLUMNS: Column<Balance>[] = [
  { header: 'Balance', cell: ({ key }) => key },
  {
    header: 'Available',
    cell: ({ available, assetCode }) => (
      <strong>
        <Money amount={available} asset={assetCode} />
      </strong>
    ),
    isNumeric: true,
  },
  {
    header: 'On hold',
    cell: ({ onHold, assetCode }) => <Money amount={onHold} asset={assetCode} isBare />,
    isNumeric: true,
  },
  {
    header: 'Credit limit',
    cell: ({ creditLimit, assetCode }) => limitOf(creditLimit, assetCode),
    isNumeric: true,
  },
  {
    header: 'Upper limit',
    cell: ({ upperLimit, assetCode }) => limitOf(upperLimit, assetCode),
    isNumeric: true,
  },
  {
    header: 'May',
    cell: ({ allowSending, allowReceiving }) =>
      allowSending
        ? allowReceiving
          ? 'Send and receive'
          : 'Only send'
        : allowReceiving
          ? 'Only receive'
          : 'Do neither',
  },
];

function limitOf(amount: string | null, asset: string): ReactNode {
  return amount === null ? <span className="muted">No limit</span> : <Money {...{ amount, asset }} isBare />;
}

/** Of the account's default balance. */
export function Available({ path }: { path: AccountPath }): ReactNode {
  const { data, error } = hooks.useQuery('get', `${ACCOUNT}/balances`, { params: { path, query } });
  const balance = data?.items.find(({ key }) => key === 'default');
  if (error) return <span className="problem">Could not be read</span>;
  return <Money amount={balance?.available} asset={balance?.assetCode} />;
}

export function Balances({ path, mayChange }: { path: AccountPath; mayChange: boolean }): ReactNode {
  const balances = hooks.useQuery('get', `${ACCOUNT}/balances`, { params: { path, query } });
  const change: Column<Balance> = { header: '', cell: (balance) => <LimitsButton balance={balance} /> };
  return (
    <Card title="Balances">
      <Loaded query={balances}>
        {({ items }) => (
          <Table
            label="Balances"
            columns={mayChange ? [...COLUMNS, change] : COLUMNS}
            rows={items}
            rowKey={({ id }) => id}
          />
        )}
      </Loaded>
    </Card>
  );
}

function LimitsButton({ balance }: { balance: Balance }): ReactNode {
  const { organizationId, ledgerId, id: balanceId, assetCode } = balance;
  return (
    <FormDialogButton
      label="Set limits"
      submit="Save"
      done="The limits are saved."
      run={(values, headers) =>
        client.PATCH(`${LEDGER}/balances/{balanceId}`, {
          params: { path: { organizationId, ledgerId, balanceId } },
          headers,
          body: {
            creditLimit: values.text('creditLimit'),
            upperLimit: values.optional('upperLimit') ?? null,
            allowSending: values.isChecked('allowSending'),
            allowReceiving: values.isChecked('allowReceiving'),
          },
        })
      }
    >
      <Field
        name="creditLimit"
        label="Credit limit"
        inputMode="decimal"
        defaultValue={balance.creditLimit ?? ''}
        hint={`How far it may go below zero, in ${assetCode}.`}
        required
      />
      <Field
        name="upperLimit"
        label="Upper limit"
        inputMode="decimal"
        defaultValue={balance.upperLimit ?? ''}
        hint="The most that it may hold. Blank is no limit."
      />
      <Checkbox name="allowSending" label="May send" defaultChecked={balance.allowSending} />
      <Checkbox name="allowReceiving" label="May receive" defaultChecked={balance.allowReceiving} />
    </FormDialogButton>
  );
}
