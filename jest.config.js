export default {
  roots: ['<rootDir>/test'],
  testPathIgnorePatterns: ['/test/interop/', '/test/bounds/'],
  extensionsToTreatAsEsm: ['.ts'],
  // Our `.js` imports name `.ts` files. libphonenumber-js's `.json.js` must be left alone.
  moduleNameMapper: { '^(\\.{1,2}/.*)(?<!\\.json)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }] },
  globalSetup: '<rootDir>/test/support/start-servers.js',
  globalTeardown: '<rootDir>/test/support/stop-servers.js',
  testTimeout: 90_000,
  // Most files run a whole Tallystick process, and they all share one PostgreSQL and one Temporal.
  maxWorkers: 2,
};
