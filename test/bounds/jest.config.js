import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  roots: ['<rootDir>/test/bounds'],
  testPathIgnorePatterns: [],
  testTimeout: 600_000,
  // Some cases take both cores, which would run another file's waits out.
  maxWorkers: 1,
};
