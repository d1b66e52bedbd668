import { join } from 'node:path';
import fc from 'fast-check';
import { ROOT } from '../support/process';
import { referral } from '../support/referrals';
import { newStorage } from '../support/storage';

// The built service runs in this process, with no background jobs, so that the test can move its clock.
const built = (path: string) => import(join(ROOT, 'dist', path));
const actor = { name: 'test', credential: null, address: null };
const person = (role: string, odsCode: string) => ({
  role: 'staff',
  id: role,
  name: role,
  actor,
  memberships: [{ role, odsCode }],
});
const region = person('region', '');

let storage, database, app, code;
const SERVICES = {
  collects: {},
  pushed: { endpoint: 'http://127.0.0.1/never-called' },
  ers: { viaErs: true },
  silent: { neverReplies: true },
};
const MODULES = `directory/directory.service referrals/referral.service referrals/details/read-referral submission/submission.service
  submission/withdrawal.service submission/replacement.service submission/addition.service progress/sent-referral.service
  triage/triage.service triage/triage-update triage/receipt.service triage/appointment.service triage/forward.service
  delivery/outbox/outbox.service follow-up/alarm.service follow-up/wait.service worklists/hospital-worklist.service
  worklists/practice-worklist.service oversight/stuck-referrals.service server/create-app server/open-database platform/config/settings`;
const use = (name: string) => app.get(code[name]);

beforeAll(async () => {
  code = {};
  for (const path of MODULES.split(/\s+/)) Object.assign(code, await built(path));
  storage = await newStorage();
  const settings = new code.Settings({ ...storage.env, EERS_LOG_LEVEL: 'silent' });
  database = await code.openDatabase(settings);
  app = await (await code.createApp(settings, database)).init();
  const timers = [
    'setTimeout',
    'clearTimeout',
    'setInterval',
    'clearInterval',
    'setImmediate',
    'clearImmediate',
  ] as const;
  jest.useFakeTimers({ doNotFake: [...timers, 'nextTick', 'queueMicrotask', 'performance', 'hrtime'] });
});

afterAll(async () => {
  jest.useRealTimers();
  await app.close();
  await database.close();
  await storage.remove();
});

const pick = <T>(list: T[], choice: number) => list[choice % list.length];
const URGENCIES = ['notUrgent', 'urgent', 'emergencyASAP'];

/** Everything that a person or a receiver can do. Whatever the rules refuse at this stage changes nothing. */
const ACTIONS = {
  send: ({ practice, record, serviceId }) => use('SubmissionService').submit(practice, record, sending(serviceId)),
  print: ({ practice, record }) => use('SubmissionService').print(practice, record, sending(null)),
  close: ({ practice, record }) => use('SubmissionService').close(practice, record, 'Not needed'),
  withdraw: ({ practice, record }) => use('WithdrawalService').withdraw(practice, record, 'Moved'),
  copy: ({ practice, record }) => use('ReplacementService').start(practice, record),
  answer: ({ practice, record, choice }) => use('AdditionService').answer(practice, record, `Answer ${choice}`),
  open: ({ triager, sent }) => use('ReceiptService').recordRead(triager, [sent.progress]),
  accept: ({ decide, choice }) => decide(code.acceptance(pick(URGENCIES, choice), 'Because')),
  ask: ({ decide }) => decide(code.question('Why?')),
  advise: ({ decide }) => decide(code.advice('Wait')),
  reject: ({ decide }) => decide(code.rejection('other', 'No')),
  start: ({ decide }) => decide({ stage: 'in-progress', words: null, hasReason: false }),
  finish: ({ decide }) => decide(code.outcome('Done', null)),
  enter: ({ decide, choice }) => decide(code.entryInErs(String(100_000_000_000 + choice))),
  forward: ({ triager, sent, serviceId }) =>
    use('ForwardService').forward(triager, sent, sent.progress.stepCount, {
      serviceId,
      patientChoice: 'chosen',
      note: null,
      emergencyContact: 'Dr Next',
    }),
  book({ triager, record, choice }) {
    const at = new Date(Date.now() + ((choice % 30) - 10) * 86_400_000).toISOString();
    return use('AppointmentService').book(triager, record.id, code.bookingFor({ startsAt: at, endsAt: at }, ''));
  },
  async attend({ triager, sent: { appointments }, choice }) {
    for (const each of appointments.slice(-1))
      await use('AppointmentService').update(
        triager,
        each,
        code.statusChange(each, pick(['fulfilled', 'noshow', 'cancelled'], choice), ''),
      );
  },
  async push({ sent, choice }) {
    for (const delivery of await use('OutboxService').claim(`service ${sent.service.id}`, 10))
      await use('OutboxService').settle(delivery, { verdict: pick(['failed', 'delivered'], choice), result: '' });
  },
  async endWait({ practice, record, choice }) {
    const wait = pick<{ kind: string }>(await use('WaitService').of(practice, record), choice);
    if (wait) await use('WaitService').end(region, record.id, wait.kind, 'Dealt with');
  },
};
const FOR_DRAFTS = ['send', 'send', 'send', 'send', 'send', 'send', 'print', 'close', 'endWait'];
const FOR_SENT = [...Object.keys(ACTIONS).slice(3), 'accept', 'accept', 'book', 'attend', 'attend', 'push', 'open'];
const sending = (serviceID: string | null) => ({
  serviceID,
  consent: { givenBy: 'patient' },
  emergencyContact: 'Dr Oncall',
});

/** Whether nothing more is owed, worked out apart from the code that keeps the waits. */
function isFinished(record, sent, endings: string[]) {
  if (!sent) return record.status !== 'incomplete' || endings.includes('completion');
  const { standing, stage, receivedAt } = sent.progress;
  if (standing !== 'active') return true;
  if (stage === 'rejected') return endings.includes('resend');
  if (!receivedAt && !endings.includes('receipt')) return endings.includes('resend');
  const next =
    sent.appointments.length > 0
      ? ['outcome', 'rebooking']
      : ({ accepted: ['booking'], 'in-progress': ['outcome'] }[stage] ?? ['triage']);
  return sent.service.neverReplies || next.some((kind) => endings.includes(kind));
}

test('every referral is finished, within a limit, or on a named party’s list', async () => {
  const step = fc.record({
    action: fc.nat(),
    choice: fc.nat(999),
    minutes: fc.constantFrom(0, 1, 20, 300, 6000, 30_000, 300_000),
  });
  const history = fc.record({
    urgent: fc.constantFrom(...URGENCIES),
    asksGp: fc.boolean(),
    steps: fc.array(step, { minLength: 6, maxLength: 12 }),
  });
  const seenOverdue = new Set<string>();
  let run = 0;

  const holds = fc.asyncProperty(fc.noBias(history), async ({ urgent, asksGp, steps }) => {
    const [practice, triager] = [person('practice', `ZZP${++run}`), person('triage', `ZZH${run}`)];
    const services = Object.keys(SERVICES).map((name) => `${name}-${run}`);
    for (const [name, entry] of Object.entries(SERVICES))
      await use('DirectoryService').add({ id: `${name}-${run}`, name, odsCode: `ZZH${run}`, ...entry });
    const details = referral({
      urgent,
      'referrer.practice.ODSCode': `ZZP${run}`,
      GPAction: asksGp ? 'adviseReferralToEyeDept' : 'informationOnly',
    });
    await use('ReferralService').startByHand(practice, code.readReferral(Object.entries(details)));

    const everyReferral = async () => {
      const rows = await database.read.query(
        `SELECT id FROM referrals WHERE practice_ods_code = 'ZZP${run}' ORDER BY created_at`,
      );
      return Promise.all(
        rows.map(async ({ id }) => ({
          record: await use('ReferralService').get(practice, id),
          sent: await use('SentReferralService').find(practice, id),
        })),
      );
    };

    for (const { action, choice, minutes } of steps) {
      const { record, sent } = (await everyReferral()).at(-1);
      const decide = (update) => use('TriageService').update(triager, record.id, sent.progress.stepCount, update);
      await ACTIONS[pick(sent ? FOR_SENT : FOR_DRAFTS, action)]({
        practice,
        triager,
        record,
        sent,
        choice,
        decide,
        serviceId: pick(services, choice),
      }).catch((error) => {
        if (!/InvalidInput|TriageRefused|AlreadyEnded|VersionConflict/.test(error.constructor.name)) throw error;
      });
      jest.setSystemTime(Date.now() + minutes * 60_000 + 1000);
      await use('AlarmService').soundDue();

      const idsIn = ({ entries }) => entries.map((entry) => entry.referral.id);
      for (const { record, sent } of await everyReferral()) {
        const rowsOf = (table: string) =>
          database.read.query(`SELECT * FROM ${table} WHERE referral_id = '${record.id}'`);
        const [waits, endings] = [await rowsOf('waits'), (await rowsOf('wait_endings')).map(({ kind }) => kind)];
        if (!isFinished(record, sent, endings)) expect(waits.filter(({ kind }) => kind !== 'gpCopy')).not.toEqual([]);

        for (const wait of waits.filter(({ due_at }) => Date.parse(due_at) < Date.now())) {
          seenOverdue.add(wait.kind);
          const list =
            wait.party === 'practice'
              ? use('PracticeWorklistService').toAct(practice, 1)
              : use('HospitalWorklistService').list(triager, { tab: 'overdue' }, 1);
          expect(idsIn(await list)).toContain(record.id);
          expect(await use('StuckReferralsService').find(region, record.id, wait.kind)).not.toBeNull();
          expect(wait.raised_at).not.toBeNull();
        }
      }
    }
    // This history's alarms would otherwise sound during every later one.
    await database.write((transaction) => transaction.query('DELETE FROM waits'));
  });

  await fc.assert(holds, { seed: 15, numRuns: 60, endOnFailure: true });
  expect([...seenOverdue].sort()).toEqual([
    'answer',
    'booking',
    'completion',
    'gpCopy',
    'outcome',
    'rebooking',
    'receipt',
    'resend',
    'triage',
  ]);
}, 180_000);
