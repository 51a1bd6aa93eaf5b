import type { Route } from '../http/route.js';
import { verificationRoutes } from './audit/verification.js';
import { balanceRoutes } from './ledger/balances.js';
import { organizationRoutes } from './ledger/organizations.js';
import { transactionRoutes } from './ledger/transactions.js';
import { paymentRoutes } from './payments/payments.js';
import { smsSettingsRoutes } from './sms/settings.js';
import { simulatorRoutes } from './sms/simulator.js';

export const v1Routes: Route[] = [
  ...simulatorRoutes,
  ...smsSettingsRoutes,
  ...organizationRoutes,
  ...balanceRoutes,
  ...transactionRoutes,
  ...paymentRoutes,
  ...verificationRoutes,
];
