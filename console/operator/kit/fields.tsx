import { type ComponentProps, type ReactNode, use, useId } from 'react';
import { ProblemsContext } from './form.js';

interface Labelling {
  name: string;
  label: string;
  hint?: ReactNode;
  /** One that the page itself has found. */
  problem?: string;
}

/** Labels by value, or values that are their own labels. */
export type Options = Record<string, string> | readonly string[];

export function pairsOf(options: Options): [value: string, label: string][] {
  return Object.entries(options).map(([key, label]) => [Array.isArray(options) ? label : key, label]);
}

interface Wiring {
  id: string;
  name: string;
  'aria-invalid': boolean;
  'aria-describedby': string;
}

function Labelled({
  name,
  label,
  hint,
  problem: own,
  isInline,
  children,
}: Labelling & { isInline?: boolean; children: (wiring: Wiring) => ReactNode }): ReactNode {
  const id = useId();
  const problem = use(ProblemsContext)[name] ?? own;
  return (
    <div className={isInline ? 'field field-inline' : 'field'}>
      <label htmlFor={id}>{label}</label>
      {children({ id, name, 'aria-invalid': problem !== undefined, 'aria-describedby': `${id}-note` })}
      <div id={`${id}-note`} className={problem === undefined ? 'hint' : 'problem'} aria-live="polite">
        {problem === undefined ? hint : problem.charAt(0).toUpperCase() + problem.slice(1)}
      </div>
    </div>
  );
}

export function Field({
  name,
  label,
  hint,
  problem,
  ...input
}: Labelling & ComponentProps<'input'>): ReactNode {
  return (
    <Labelled {...{ name, label, hint, problem }}>
      {(wiring) => <input autoComplete="off" {...input} {...wiring} />}
    </Labelled>
  );
}

export function TextArea({
  name,
  label,
  hint,
  problem,
  ...input
}: Labelling & ComponentProps<'textarea'>): ReactNode {
  return (
    <Labelled {...{ name, label, hint, problem }}>
      {(wiring) => <textarea rows={3} {...input} {...wiring} />}
    </Labelled>
  );
}

export function Checkbox({
  name,
  label,
  hint,
  problem,
  ...input
}: Labelling & ComponentProps<'input'>): ReactNode {
  return (
    <Labelled {...{ name, label, hint, problem }} isInline>
      {(wiring) => <input type="checkbox" {...input} {...wiring} />}
    </Labelled>
  );
}

/** `blank` is the label of an option for no value. */
export function Select({
  name,
  label,
  hint,
  problem,
  options,
  blank,
  ...select
}: Labelling & ComponentProps<'select'> & { options: Options; blank?: string }): ReactNode {
  return (
    <Labelled {...{ name, label, hint, problem }}>
      {(wiring) => (
        <select {...select} {...wiring}>
          {blank !== undefined && <option value="">{blank}</option>}
          {pairsOf(options).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}
