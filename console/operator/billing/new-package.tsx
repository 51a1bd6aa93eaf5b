import { type ReactNode, useState } from 'react';
import { client, type RequestBody } from '../api.js';
import {
  Button,
  Field,
  FormDialogButton,
  type FormValues,
  Select,
  useLedger,
  useNames,
  useRows,
} from '../kit/index.js';
import { PRICING_MODELS } from './package.js';

type NewPackage = RequestBody<'createBillingPackage'>;
type Terms = Omit<NewPackage, 'label' | 'ledgerId'>;

const TYPES: Record<NewPackage['type'], string> = {
  maintenance: 'Dues',
  volume: 'Volume',
};

export function NewPackageButton(): ReactNode {
  const { ledgerId } = useLedger().path;
  return (
    <FormDialogButton
      label="Add a package"
      look="primary"
      isWide
      done="The package is added."
      run={(values, headers) =>
        client.POST('/v1/billing-packages', {
          headers,
          body: {
            ledgerId,
            label: values.text('label'),
            assetCode: values.text('assetCode'),
            ...(values.text('type') === 'volume' ? volumeOf(values) : duesOf(values)),
          },
        })
      }
    >
      <PackageFields />
    </FormDialogButton>
  );
}

function PackageFields(): ReactNode {
  const { assets } = useLedger();
  const [type, setType] = useState('maintenance');
  return (
    <>
      <div className="fields">
        <Field name="label" label="Name" required />
        <Select
          name="type"
          label="Bills"
          options={TYPES}
          value={type}
          onChange={({ target }) => setType(target.value)}
        />
        <Select name="assetCode" label="Asset" options={assets.map(({ code }) => code)} required />
      </div>
      {type === 'volume' ? <VolumeFields /> : <DuesFields />}
    </>
  );
}

function DuesFields(): ReactNode {
  const segments = useNames('segments') ?? {};
  return (
    <div className="fields">
      <Field name="feeAmount" label="Amount a period" inputMode="decimal" required />
      <Select
        name="accountTarget.segmentId"
        label="Paid by"
        options={segments}
        blank="Choose a group"
        required
      />
      <Field
        name="maintenanceCreditAccount"
        label="Goes to"
        placeholder="@alias"
        autoCapitalize="none"
        required
      />
    </div>
  );
}

function duesOf(values: FormValues): Terms {
  return {
    type: 'maintenance',
    feeAmount: values.text('feeAmount'),
    accountTarget: { segmentId: values.text('accountTarget.segmentId') },
    maintenanceCreditAccount: values.text('maintenanceCreditAccount'),
  };
}

function VolumeFields(): ReactNode {
  const { rows, add, remove } = useRows(['1']);
  return (
    <>
      <div className="fields">
        <Field
          name="eventFilter.transactionRoute"
          label="Route"
          hint="Or a payment type."
          autoCapitalize="none"
          required
        />
        <Field name="debitAccountAlias" label="Paid by" placeholder="@alias" autoCapitalize="none" required />
        <Field
          name="creditAccountAlias"
          label="Goes to"
          placeholder="@alias"
          autoCapitalize="none"
          required
        />
      </div>
      <div className="fields">
        <Select
          name="countMode"
          label="Count"
          options={{ perRoute: 'All together', perAccount: 'By account' }}
        />
        <Field name="freeQuota" label="Free each period" inputMode="numeric" defaultValue={0} />
      </div>
      <fieldset>
        <legend>Tiers</legend>
        <Select name="pricingModel" label="Pricing" options={PRICING_MODELS} />
        {rows.map(({ key, initial }, place) => (
          <div key={key} className="fields">
            <Field
              name={`tiers[${place}].minQuantity`}
              label={`Tier ${place + 1} starts at`}
              inputMode="numeric"
              defaultValue={initial}
              required
            />
            <Field
              name={`tiers[${place}].unitPrice`}
              label={`Price in tier ${place + 1}`}
              inputMode="decimal"
              required
            />
          </div>
        ))}
        <div className="row">
          <Button look="quiet" onClick={() => add('')}>
            Add a tier
          </Button>
          {rows.length > 1 && (
            <Button look="quiet" onClick={() => remove(rows.length - 1)}>
              Remove the last tier
            </Button>
          )}
        </div>
      </fieldset>
    </>
  );
}

function volumeOf(values: FormValues): Terms {
  const tiers: NonNullable<Terms['tiers']> = [];
  for (let place = 0; values.data.has(`tiers[${place}].unitPrice`); place++) {
    const next = values.integer(`tiers[${place + 1}].minQuantity`);
    tiers.push({
      minQuantity: values.integer(`tiers[${place}].minQuantity`) ?? 1,
      maxQuantity: next === undefined ? null : next - 1,
      unitPrice: values.text(`tiers[${place}].unitPrice`),
    });
  }
  return {
    type: 'volume',
    eventFilter: { transactionRoute: values.text('eventFilter.transactionRoute'), status: 'APPROVED' },
    debitAccountAlias: values.text('debitAccountAlias'),
    creditAccountAlias: values.text('creditAccountAlias'),
    pricingModel: values.text('pricingModel') as Terms['pricingModel'],
    countMode: values.text('countMode') as Terms['countMode'],
    freeQuota: values.integer('freeQuota'),
    tiers,
  };
}
