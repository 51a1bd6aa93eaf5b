import { type ReactNode, useState } from 'react';
import type { Schemas } from '../api.js';
import { Button, Field, fieldProblem, type FormValues, Select, useNames, useRows } from '../kit/index.js';
import type { LedgerChoice } from '../kit/ledger.js';
import { CHANNELS } from '../payments/payment.js';
import { accountIdOf, useAlias } from './names.js';
import { type Condition, CONDITIONS, conditionsOf, type Scope } from './scopes.js';

interface InputProps {
  name: string;
  label: string;
  stored: string;
}

const TYPES = { TRANSFER: 'Our own payments', CARD: 'Card', WIRE: 'Wire', PIX: 'Pix', CRYPTO: 'Crypto' };
const SUB_TYPES = Object.fromEntries(
  Object.entries(CHANNELS).map(([name, label]) => [name.toLowerCase(), label]),
);

const INPUTS: Record<Condition, (input: InputProps) => ReactNode> = {
  accountId: AccountInput,
  merchantId: AccountInput,
  segmentId: (input) => <NamedInput {...input} kind="segments" />,
  portfolioId: (input) => <NamedInput {...input} kind="portfolios" />,
  subType: (input) => <ChoiceInput {...input} options={SUB_TYPES} />,
  transactionType: (input) => <ChoiceInput {...input} options={TYPES} />,
  route: ({ stored, ...input }) => <Field {...input} defaultValue={stored} autoCapitalize="none" />,
};

/** Read them with `scopesIn`. */
export function ScopeFields({ stored, hint }: { stored: Scope[]; hint: string }): ReactNode {
  const { rows, add, remove } = useRows(stored);
  return (
    <fieldset>
      <legend>Applies to</legend>
      <p className="hint">{hint}</p>
      {rows.map(({ key, initial }, place) => (
        <ScopeRow key={key} stored={initial} place={place} onRemove={() => remove(place)} />
      ))}
      <div>
        <Button onClick={() => add({ segmentId: '' })}>Add a scope</Button>
      </div>
    </fieldset>
  );
}

function ScopeRow({
  stored,
  place,
  onRemove,
}: {
  stored: Scope;
  place: number;
  onRemove: () => void;
}): ReactNode {
  const [conditions, setConditions] = useState(() => conditionsOf(stored));
  const others = Object.entries(CONDITIONS).filter(([each]) => !conditions.includes(each as Condition));
  return (
    <div className="scope" role="group" aria-label={`Scope ${place + 1}`}>
      {conditions.map((condition) => {
        const Input = INPUTS[condition];
        return (
          <Input
            key={condition}
            name={nameOf(place, condition)}
            label={CONDITIONS[condition]}
            stored={stored[condition] ?? ''}
          />
        );
      })}
      <select
        aria-label="Add a condition"
        value=""
        onChange={({ target }) => setConditions([...conditions, target.value as Condition])}
      >
        <option value="">and…</option>
        {others.map(([condition, label]) => (
          <option key={condition} value={condition}>
            {label}
          </option>
        ))}
      </select>
      <Button look="quiet" onClick={onRemove}>
        Remove
      </Button>
      {/* A scope must be read even while its inputs wait for their names, or saving would drop it. */}
      <input type="hidden" name="scope" value={JSON.stringify(stored)} />
    </div>
  );
}

function AccountInput({ stored, ...input }: InputProps): ReactNode {
  const alias = useAlias(stored);
  return (
    alias !== undefined && (
      <Field {...input} defaultValue={alias} placeholder="@alias" autoCapitalize="none" />
    )
  );
}

function NamedInput({ kind, ...input }: InputProps & { kind: 'segments' | 'portfolios' }): ReactNode {
  const options = useNames(kind);
  return options && <ChoiceInput {...input} options={options} />;
}

/** What is stored stays an option, though it be an outside system's. */
function ChoiceInput({
  stored,
  options,
  ...input
}: InputProps & { options: Record<string, string> }): ReactNode {
  return (
    <Select
      {...input}
      blank="Any"
      options={{ ...(stored && { [stored]: stored }), ...options }}
      defaultValue={stored}
    />
  );
}

function nameOf(place: number, condition: Condition): string {
  return `scopes[${place}].${condition}`;
}

/** A blank condition is left out. */
export function scopesIn(values: FormValues, ledger: LedgerChoice['path']): Promise<Schemas['Scope'][]> {
  const read = async (stored: Scope, place: number): Promise<Schemas['Scope']> => {
    const scope: Scope = {};
    for (const condition of Object.keys(CONDITIONS) as Condition[]) {
      const name = nameOf(place, condition);
      const typed = values.data.has(name) ? values.text(name) : stored[condition];
      if (!typed) continue;
      const isAlias = INPUTS[condition] === AccountInput && typed !== stored[condition];
      scope[condition] = isAlias ? await accountIdOf(ledger, typed, name) : typed;
    }
    if (conditionsOf(scope).length === 0)
      throw fieldProblem(
        nameOf(place, conditionsOf(stored)[0] ?? 'segmentId'),
        'is needed, or another condition',
      );
    return scope as Schemas['Scope'];
  };
  return Promise.all(values.all('scope').map((stored, place) => read(JSON.parse(stored) as Scope, place)));
}
