import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { client, hooks } from '../api.js';
import {
  ConfirmButton,
  Field,
  FormDialogButton,
  Loaded,
  PageHeader,
  Status,
  useCan,
  useLedger,
  useNames,
} from '../kit/index.js';
import { type Account, ACCOUNT, type AccountPath } from './account.js';
import { Balances } from './balances.js';
import { Entries } from './entries.js';

export function AccountDetail({ id }: { id: string }): ReactNode {
  const path = { ...useLedger().path, accountId: id };
  const query = hooks.useQuery('get', ACCOUNT, { params: { path } });
  const segments = useNames('segments') ?? {};
  const { data } = query;
  const mayChange = useCan('ledger:configure') && data?.type !== 'external';
  return (
    <>
      <PageHeader
        title={data?.alias ?? 'Account'}
        badge={data && <Status value={data.blocked ? 'blocked' : data.status.code} />}
        description={
          data && [data.name, data.type, segments[data.segmentId ?? '']].filter(Boolean).join(' · ')
        }
        back={{ href: '/accounts', label: 'Accounts' }}
      >
        {data && mayChange && <AccountActions account={data} path={path} />}
      </PageHeader>
      <Loaded query={query}>
        {(account) => (
          <>
            <Balances {...{ path, mayChange }} />
            <Entries {...{ path, account }} />
          </>
        )}
      </Loaded>
    </>
  );
}

function AccountActions({ account, path }: { account: Account; path: AccountPath }): ReactNode {
  const [, navigate] = useLocation();
  const { alias, blocked } = account;
  const params = { path };
  const verb = blocked ? 'Unblock' : 'Block';
  return (
    <>
      <FormDialogButton
        label="Rename"
        done="The account is renamed."
        run={(values, headers) =>
          client.PATCH(ACCOUNT, { params, headers, body: { name: values.text('name') } })
        }
      >
        <Field name="name" label="Name" defaultValue={account.name} required />
      </FormDialogButton>
      <ConfirmButton
        label={verb}
        title={`${verb} ${alias}`}
        done={`${alias} is ${blocked ? 'unblocked' : 'blocked'}.`}
        run={(headers) => client.PATCH(ACCOUNT, { params, headers, body: { blocked: !blocked } })}
      >
        {blocked ? 'It can send and receive again.' : 'It neither sends nor receives until it is unblocked.'}
      </ConfirmButton>
      <ConfirmButton
        label="Close account"
        title={`Close ${alias}`}
        look="danger"
        done={`${alias} is closed.`}
        onDone={() => navigate('/accounts')}
        run={(headers) => client.DELETE(ACCOUNT, { params, headers })}
      >
        It must be empty. Its entries stay in the ledger. This cannot be undone.
      </ConfirmButton>
    </>
  );
}
