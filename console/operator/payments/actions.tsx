import type { ReactNode } from 'react';
import { client, type Schemas } from '../api.js';
import {
  ConfirmButton,
  Field,
  FormDialogButton,
  fromMinorUnits,
  LEDGER,
  Money,
  toMinorUnits,
  useLedger,
  useScaleOf,
} from '../kit/index.js';
import type { Payment } from './payment.js';

const TRANSACTION = `${LEDGER}/transactions/{transactionId}` as const;

/** A 202 is not a success yet. */
function told(success: string): (answer: { response: Response }) => string {
  return ({ response }) => (response.status === 202 ? 'Accepted. It will be carried out shortly.' : success);
}

export function PaymentActions({
  payment,
  transaction,
}: {
  payment: Payment;
  transaction: Schemas['Transaction'];
}): ReactNode {
  const { id: transactionId, assetCode: asset, amount, revertedAmount } = transaction;
  const params = { path: { ...useLedger().path, transactionId } };
  const scale = useScaleOf()(asset) ?? payment.amount?.split('.')[1]?.length ?? 0;
  const left = toMinorUnits(amount, scale, 'amount') - toMinorUnits(revertedAmount, scale, 'amount');
  const money = <Money amount={amount} asset={asset} />;
  return (
    <>
      {(payment.status === 'held' || payment.status === 'in_review') && (
        <ConfirmButton
          label="Cancel the hold"
          look="danger"
          done={told('The funds are released.')}
          run={(headers) => client.POST(`${TRANSACTION}/cancel`, { params, headers })}
        >
          {money} goes back to the payer. This cannot be undone.
        </ConfirmButton>
      )}
      {payment.status === 'held' && (
        <ConfirmButton
          label="Commit"
          title="Commit the hold"
          look="primary"
          done={told('The payment is posted.')}
          run={(headers) => client.POST(`${TRANSACTION}/commit`, { params, headers })}
        >
          {money} moves to {transaction.destination.join(', ')}.
        </ConfirmButton>
      )}
      {payment.status === 'posted' && !transaction.parentTransactionId && left > 0n && (
        <FormDialogButton
          label="Refund"
          title={`Refund payment ${transaction.number}`}
          done={told('The refund is posted.')}
          run={(values, headers) =>
            client.POST(`${TRANSACTION}/revert`, {
              params,
              headers,
              body: { amount: values.text('amount'), description: values.optional('description') },
            })
          }
        >
          <Field
            name="amount"
            label={`Amount in ${asset}`}
            inputMode="decimal"
            defaultValue={fromMinorUnits(left, scale)}
            hint="Each leg, fees too, gives back its share."
            required
          />
          <Field name="description" label="Description" />
        </FormDialogButton>
      )}
    </>
  );
}
