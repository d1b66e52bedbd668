import { Settings } from '../../src/config/settings';

test('with no settings, or empty ones, it serves SQLite on loopback', () => {
  expect(new Settings({ PORT: '', DATABASE_URL: ' ' })).toMatchObject({
    host: '127.0.0.1',
    port: 3000,
    publicUrl: 'http://127.0.0.1:3000',
    databaseUrl: undefined,
    links: { directMinutes: 15, days: 30, idleMinutes: 30 },
    adultAge: 16,
    promptsOff: [],
    enforce: { organisations: false, registrants: false },
  });
});

test.each([
  [{ EERS_PUBLIC_URL: 'https://Eers.example.org/north/' }, 'https://eers.example.org/north', '/north'],
  [{ HOST: '::1', PORT: '8080' }, 'http://[::1]:8080', ''],
  [{ HOST: '0.0.0.0' }, 'http://localhost:3000', ''],
])('%j hands out %s', (environment, publicUrl, basePath) => {
  expect(new Settings(environment)).toMatchObject({ publicUrl, basePath });
});

test.each([
  ['PORT', '80a'],
  ['PORT', '70000'],
  ['HOST', 'two words'],
  ['EERS_PUBLIC_URL', 'eers.example.org'],
  ['EERS_PUBLIC_URL', 'https://user:hunter2@eers.example.org'],
  ['EERS_PUBLIC_URL', 'https://eers.example.org/?a=b'],
  ['DATABASE_URL', 'mysql://user:hunter2@localhost/eers'],
  ['EERS_RATE_LIMIT', '-1'],
  ['EERS_LOG_LEVEL', 'loud'],
  ['EERS_LINK_DAYS', '999'],
  ['EERS_PROMPTS_OFF', 'wet-amd,nagging'],
  ['EERS_ENFORCE_ODS', 'perhaps'],
])('a wrong %s is named, and its value is not repeated', (name, value) => {
  const read = () => new Settings({ [name]: value });
  expect(read).toThrow(new RegExp(`^${name} must`));
  expect(read).not.toThrow(value);
});
