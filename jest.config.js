const { include } = require('./tsconfig.json');

const swc = {
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

module.exports = {
  roots: [...include, 'test'].map((folder) => `<rootDir>/${folder}`),
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '/fixtures/', '<rootDir>/test/toolchains/'],
  transform: { '\\.ts$': ['@swc/jest', swc] },
  moduleNameMapper: {
    '^beanbatis$': '<rootDir>/starter/index.ts',
    '^beanbatis/(\\w+)$': '<rootDir>/starter/$1.ts',
  },
  globalSetup: '<rootDir>/test/support/start-servers.js',
  globalTeardown: '<rootDir>/test/support/stop-servers.js',
  coverageProvider: 'v8',
  coverageReporters: ['text-summary', 'html'],
  // The tests run the command in child processes, which Jest does not measure.
  collectCoverageFrom: include.filter((layer) => layer !== 'cli').map((layer) => `${layer}/**/*.ts`),
  testTimeout: 30_000,
  // Jest would leave one of two cores idle, though most tests wait for a server or a child process.
  maxWorkers: '100%',
};
