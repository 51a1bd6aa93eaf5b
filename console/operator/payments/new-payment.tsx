import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { ApiError, asApiError } from '../../shared/api-error.js';
import { bodyOf, client, type Schemas } from '../api.js';
import {
  Button,
  Checkbox,
  DialogButton,
  Facts,
  Field,
  Form,
  type FormValues,
  LEDGER,
  Money,
  Select,
  useLedger,
} from '../kit/index.js';

type Transaction = Schemas['NewTransaction'];

interface Quote {
  asked: Transaction;
  /** With its fees. It posts as it is, so the payer is charged what was shown. */
  priced: Transaction;
}

const FROM = 'send.source.from[0].accountAlias';
const TO = 'send.distribute.to[0].accountAlias';

export function NewPaymentButton(): ReactNode {
  return (
    <DialogButton label="Make a payment" look="primary">
      {() => <NewPayment />}
    </DialogButton>
  );
}

function NewPayment(): ReactNode {
  const { path, assets } = useLedger();
  const [quote, setQuote] = useState<Quote>();
  return (
    <>
      {/* Hidden and not removed, so that going back finds it as it was. */}
      <div hidden={quote !== undefined}>
        <Form
          submit="Continue"
          run={(values) => priceOf(path.ledgerId, transactionOf(values))}
          onDone={setQuote}
        >
          <div className="fields">
            <Field name={FROM} label="From" placeholder="@alias" autoCapitalize="none" required />
            <Field name={TO} label="To" placeholder="@alias" autoCapitalize="none" required />
          </div>
          <div className="fields">
            <Field name="send.value" label="Amount" inputMode="decimal" required />
            <Select name="send.asset" label="Asset" options={assets.map(({ code }) => code)} required />
          </div>
          <Field name="description" label="Description" />
          <Field name="route" label="Route" hint="Optional. Fees, rules and limits may depend on it." />
          <Checkbox name="pending" label="Only hold the funds" hint="It moves when it is committed." />
        </Form>
      </div>
      {quote && <Confirmation quote={quote} onBack={() => setQuote(undefined)} />}
    </>
  );
}

function Confirmation({ quote: { asked, priced }, onBack }: { quote: Quote; onBack: () => void }): ReactNode {
  const { path } = useLedger();
  const [, navigate] = useLocation();
  const { asset, value, source, distribute } = priced.send;
  const legs = (side: Schemas['Leg'][]): ReactNode =>
    side.map(({ accountAlias, amount }, place) => (
      <div key={place}>
        {accountAlias}: <Money amount={String(amount?.value ?? value)} asset={asset} />
      </div>
    ));
  return (
    <Form
      submit={asked.pending ? 'Hold' : 'Pay'}
      actions={
        <Button autoFocus onClick={onBack}>
          Go back
        </Button>
      }
      run={(_values, headers) =>
        bodyOf(client.POST(`${LEDGER}/transactions/json`, { params: { path }, headers, body: priced }))
      }
      onDone={(answer) =>
        navigate(`/payments/${'paymentId' in answer ? answer.paymentId : answer.id}${runOf(answer)}`)
      }
    >
      <Facts
        of={{
          From: legs(source.from),
          To: legs(distribute.to),
          Description: asked.description,
          'Total, with fees': (
            <strong>
              <Money amount={String(value)} asset={asset} />
            </strong>
          ),
        }}
      />
    </Form>
  );
}

/** Until a payment has its outcome, only its run knows of it. */
function runOf(answer: Schemas['Transaction'] | Schemas['PendingPayment']): string {
  return 'location' in answer ? new URL(answer.location, location.origin).search : '';
}

function transactionOf(values: FormValues): Transaction {
  const amount = { asset: values.text('send.asset'), value: values.text('send.value') };
  const leg = (name: string): Schemas['Leg'][] => [
    { accountAlias: values.text(name), remaining: 'remaining' },
  ];
  return {
    description: values.optional('description'),
    route: values.optional('route'),
    pending: values.isChecked('pending'),
    send: { ...amount, source: { from: leg(FROM) }, distribute: { to: leg(TO) } },
  };
}

async function priceOf(ledgerId: string, asked: Transaction): Promise<Quote> {
  try {
    const { transaction } = await bodyOf(client.POST('/v1/fees', { body: { ledgerId, transaction: asked } }));
    return { asked, priced: transaction as Transaction };
  } catch (thrown) {
    // The inputs are named as in a transaction, which this route has one level down.
    const { status, body } = asApiError(thrown);
    const fields = Object.entries(body.fields ?? {}).map(([name, problem]): [string, unknown] => [
      name.replace(/^transaction\./, ''),
      problem,
    ]);
    throw new ApiError(status, { ...body, fields: Object.fromEntries(fields) });
  }
}
