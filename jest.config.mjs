const swc = {
  jsc: {
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
    target: 'es2022',
  },
};

const project = (name) => ({
  displayName: name,
  testMatch: [`<rootDir>/test/${name}/**/*.test.ts`],
  transform: { '\\.ts$': ['@swc/jest', swc] },
  setupFiles: ['reflect-metadata'],
});

export default {
  projects: ['unit', 'api', 'browser', 'soak'].map(project),
  // Each API test file runs a server and opens database connections of its own.
  maxWorkers: 2,
  testTimeout: 60_000,
};
