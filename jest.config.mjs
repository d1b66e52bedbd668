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
  // API tests often wait on a server's timers, so three workers keep two cores busy.
  // The number is fixed because each file runs a server and opens database connections of its own.
  maxWorkers: 3,
  testTimeout: 60_000,
};
