import type { ReactNode } from 'react';
import type { Schemas } from '../api.js';
import { useNames } from '../kit/index.js';
import { Alias } from './names.js';
import { subTypeName } from './screened.js';

export type Scope = Partial<Record<keyof Schemas['Scope'], string>>;

export type Condition = keyof Scope;

export const CONDITIONS: Record<Condition, string> = {
  segmentId: 'Group',
  accountId: 'Payer',
  merchantId: 'Payee',
  subType: 'Channel',
  route: 'Route',
  transactionType: 'Type',
  portfolioId: 'Portfolio',
};

export function conditionsOf(scope: Scope): Condition[] {
  return (Object.keys(CONDITIONS) as Condition[]).filter((each) => scope[each] !== undefined);
}

export function ScopeText({ scope }: { scope: Scope }): ReactNode {
  const [segments, portfolios] = [useNames('segments'), useNames('portfolios')];
  const show = (condition: Condition, value = ''): ReactNode => {
    if (condition === 'accountId' || condition === 'merchantId') return <Alias id={value} />;
    if (condition === 'segmentId') return segments ? (segments[value] ?? value) : '…';
    if (condition === 'portfolioId') return portfolios ? (portfolios[value] ?? value) : '…';
    return condition === 'subType' ? subTypeName(value) : value;
  };
  return conditionsOf(scope).map((condition, place) => (
    <span key={condition}>
      <span className="muted">
        {place === 0 ? CONDITIONS[condition] : ` and ${CONDITIONS[condition].toLowerCase()}`}
      </span>{' '}
      {show(condition, scope[condition])}
    </span>
  ));
}

export function Scopes({ scopes }: { scopes: Scope[] }): ReactNode {
  if (scopes.length === 0) return 'Every payment';
  return scopes.map((scope, place) => (
    <div key={place}>
      <ScopeText scope={scope} />
    </div>
  ));
}
