import type { ReactNode } from 'react';
import { client } from '../api.js';
import {
  Can,
  Checkbox,
  type Column,
  ConfirmButton,
  countOf,
  Field,
  FormDialogButton,
  Loaded,
  Money,
  Status,
  Table,
  useNames,
} from '../kit/index.js';
import { type BillingPackage, PRICING_MODELS, usePackages } from './package.js';

export function Packages(): ReactNode {
  const segments = useNames('segments') ?? {};
  const payersOf = ({ debitAccountAlias, accountTarget }: BillingPackage): string =>
    debitAccountAlias ??
    accountTarget?.aliases?.join(', ') ??
    segments[accountTarget?.segmentId ?? ''] ??
    'A portfolio';
  const columns: Column<BillingPackage>[] = [
    {
      header: 'Package',
      cell: ({ label, description }) => (
        <>
          <strong>{label}</strong>
          <div className="hint">{description}</div>
        </>
      ),
    },
    { header: 'Price', cell: (each) => <Price of={each} /> },
    {
      header: 'Paid by',
      cell: (each) => <span className={each.debitAccountAlias ? 'nowrap' : undefined}>{payersOf(each)}</span>,
    },
    {
      header: 'Goes to',
      cell: (each) => (
        <span className="nowrap">{each.creditAccountAlias ?? each.maintenanceCreditAccount}</span>
      ),
    },
    { header: 'Status', cell: ({ enable }) => <Status value={enable ? 'enabled' : 'disabled'} /> },
    { header: '', cell: (each) => <PackageActions of={each} /> },
  ];
  return (
    <Loaded query={usePackages()}>
      {(rows) => (
        <Table
          label="Packages"
          {...{ columns, rows }}
          rowKey={({ id }) => id}
          empty="There is no package, so nothing is billed."
        />
      )}
    </Loaded>
  );
}

function Price({ of }: { of: BillingPackage }): ReactNode {
  const asset = of.assetCode ?? undefined;
  if (of.type === 'maintenance')
    return (
      <>
        <Money amount={String(of.feeAmount)} asset={asset} /> an account
      </>
    );
  const terms = [
    `For each ${of.eventFilter?.transactionRoute ?? 'transaction'}`,
    of.freeQuota && `${countOf(of.freeQuota, 'is', 'are')} free`,
    of.countMode === 'perAccount' && 'Counted by account',
    of.pricingModel && PRICING_MODELS[of.pricingModel],
    ...(of.discountTiers ?? []).map((tier) => `${tier.discountPercentage}% off from ${tier.minQuantity}`),
  ];
  return (
    <>
      {of.tiers?.map(({ minQuantity, unitPrice }) => (
        <div key={minQuantity}>
          <Money amount={String(unitPrice)} asset={asset} /> from {minQuantity}
        </div>
      ))}
      <div className="hint">{terms.filter(Boolean).join('. ')}.</div>
    </>
  );
}

function PackageActions({ of: { id, label, description, enable } }: { of: BillingPackage }): ReactNode {
  const params = { path: { id } };
  return (
    <Can permission="ledger:configure">
      <FormDialogButton
        label="Edit"
        title={`Edit ${label}`}
        submit="Save"
        done="The package is saved."
        run={(values, headers) =>
          client.PATCH('/v1/billing-packages/{id}', {
            params,
            headers,
            body: {
              label: values.text('label'),
              description: values.text('description'),
              enable: values.isChecked('enable'),
            },
          })
        }
      >
        <Field name="label" label="Name" defaultValue={label} required />
        <Field name="description" label="Description" defaultValue={description} />
        <Checkbox
          name="enable"
          label="Enabled"
          defaultChecked={enable}
          hint="A price never changes. Disable the package, and add another."
        />
      </FormDialogButton>
      <ConfirmButton
        label="Delete"
        title={`Delete ${label}`}
        look="danger"
        done="The package is deleted."
        run={(headers) => client.DELETE('/v1/billing-packages/{id}', { params, headers })}
      >
        It bills no more periods. Its arrears are still tried, and a schedule that names it will fail.
      </ConfirmButton>
    </Can>
  );
}
