import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { Button, Checkbox, Field, Select, useNames, valuesOf } from '../kit/index.js';
import { TYPING_PAUSE_MS } from '../kit/paused.js';
import { FeeFields } from './fee-fields.js';
import { type Fee, type FeePackage, inOrder, type Terms, termsOf } from './package.js';

interface PackageFieldsProps {
  saved?: FeePackage;
  /** Told the terms as they are typed, or nothing while they are incomplete. Without it, nothing can be changed. */
  onChange?: (terms: Terms | undefined) => void;
}

export function PackageFields({ saved, onChange }: PackageFieldsProps): ReactNode {
  const segments = useNames('segments') ?? {};
  const [fees, setFees] = useState<[string, Partial<Fee>][]>(
    saved ? inOrder(saved.fees) : [['fee1', { priority: 1 }]],
  );
  const [edits, setEdits] = useState(0);
  const fieldset = useRef<HTMLFieldSetElement>(null);
  const edited = (): void => setEdits((count) => count + 1);

  const report = useEffectEvent(() => {
    const form = fieldset.current?.form;
    if (form)
      onChange?.(
        form.querySelector('[name^="fees."]:invalid') ? undefined : termsOf(valuesOf(new FormData(form))),
      );
  });
  useEffect(() => {
    const timer = setTimeout(report, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [edits, fees]);

  const add = (): void => {
    const taken = [...fees.map(([name]) => name), ...Object.keys(saved?.fees ?? {})];
    let number = 1;
    while (taken.includes(`fee${number}`)) number++;
    const priority = Math.max(0, ...fees.map(([, fee]) => fee.priority ?? 0)) + 1;
    setFees([...fees, [`fee${number}`, { priority }]]);
  };
  return (
    <fieldset ref={fieldset} className="bare" disabled={!onChange} onChange={edited}>
      <Field name="feeGroupLabel" label="Name" defaultValue={saved?.feeGroupLabel} required />
      <Field name="description" label="Description" defaultValue={saved?.description ?? ''} />
      <div className="fields">
        <Field
          name="transactionRoute"
          label="Route"
          placeholder="Any"
          hint="Or a payment type. It never changes."
          defaultValue={saved?.transactionRoute ?? ''}
          disabled={saved !== undefined}
        />
        <Select
          name="segmentId"
          label="Payers"
          options={segments}
          blank="Any"
          hint="A group or a segment. It never changes."
          {...(saved && { value: saved.segmentId ?? '', disabled: true })}
        />
      </div>
      <div className="fields">
        <Field
          name="minimumAmount"
          label="Smallest amount"
          inputMode="decimal"
          placeholder="Any"
          defaultValue={saved?.minimumAmount ?? ''}
        />
        <Field
          name="maximumAmount"
          label="Largest amount"
          inputMode="decimal"
          placeholder="Any"
          defaultValue={saved?.maximumAmount ?? ''}
        />
      </div>
      <Field
        name="waivedAccounts"
        label="Accounts that pay nothing"
        autoCapitalize="none"
        hint="Aliases, or segment:<id>, with commas between."
        defaultValue={saved?.waivedAccounts?.join(', ')}
      />
      {fees.map(([name, fee], place) => (
        <FeeFields
          key={name}
          {...{ name, fee }}
          title={`Fee ${place + 1}`}
          onReshaped={onChange && edited}
          onRemove={onChange && fees.length > 1 ? () => setFees(fees.toSpliced(place, 1)) : undefined}
        />
      ))}
      {onChange && (
        <div>
          <Button onClick={add}>Add a fee</Button>
        </div>
      )}
      <Checkbox name="enable" label="Enabled" defaultChecked={saved?.enable ?? true} />
    </fieldset>
  );
}
