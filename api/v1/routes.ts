import type { Route } from '../http/route.js';
import { verificationRoutes } from './audit/verification.js';
import { accountRoutes } from './ledger/accounts.js';
import { assetRoutes } from './ledger/assets.js';
import { balanceRoutes } from './ledger/balances.js';
import { ledgerRoutes } from './ledger/ledgers.js';
import { organizationRoutes } from './ledger/organizations.js';
import { portfolioRoutes } from './ledger/portfolios.js';
import { segmentRoutes } from './ledger/segments.js';
import { transactionRoutes } from './ledger/transactions.js';
import { paymentRoutes } from './payments/payments.js';
import { smsSettingsRoutes } from './sms/settings.js';
import { simulatorRoutes } from './sms/simulator.js';

/** Express tries them in this order, so the busiest come first. */
export const v1Routes: Route[] = [
  ...transactionRoutes,
  ...simulatorRoutes,
  ...smsSettingsRoutes,
  ...organizationRoutes,
  ...ledgerRoutes,
  ...assetRoutes,
  ...portfolioRoutes,
  ...segmentRoutes,
  ...accountRoutes,
  ...balanceRoutes,
  ...paymentRoutes,
  ...verificationRoutes,
];
