import { type ReactNode, use } from 'react';
import { type Options, pairsOf } from './fields.js';
import { ProblemsContext } from './form.js';

interface ChoicesProps {
  name: string;
  label: string;
  hint?: string;
  options: Options;
  defaultValue?: readonly string[];
}

/** Any number of the options. Read them with `values.all(name)`. */
export function Choices({ name, label, hint, options, defaultValue = [] }: ChoicesProps): ReactNode {
  const problem = use(ProblemsContext)[name];
  const labels = new Map(pairsOf(options));
  // One that is chosen and not on offer would be dropped by a save, unseen.
  for (const value of defaultValue) if (!labels.has(value)) labels.set(value, value);
  return (
    <fieldset>
      <legend>{label}</legend>
      <div className="choices">
        {[...labels].map(([value, text]) => (
          <label key={value}>
            <input type="checkbox" {...{ name, value }} defaultChecked={defaultValue.includes(value)} />
            {text}
          </label>
        ))}
      </div>
      {(problem ?? hint) && <div className={problem ? 'problem' : 'hint'}>{problem ?? hint}</div>}
    </fieldset>
  );
}
