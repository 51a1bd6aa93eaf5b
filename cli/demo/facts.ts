/** The demo network, as the README describes it. */
export const DEMO = {
  country: 'UY',
  number: '9999',
  currency: 'UNITS',
  scale: 2,
  accountType: 'units',
  group: 'consumers',
  password: '1234',
  pin: '7410',
  confirmFrom: '100.00',
  c1: { username: 'c1', alias: '@c1', phone: '098654321', profile: {} },
  c2: { username: 'c2', alias: '@c2', phone: '099123456', profile: { address: 'Minas 1486' } },
  c1OpeningMinorUnits: '100000',
} as const;
