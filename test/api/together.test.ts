import { useEers } from '../support/eers';
import { referral } from '../support/referrals';

const eers = useEers();

test('polls that arrive together each get their own answer, and only if they may have it', async () => {
  const [sent, { id: draft }, otherKey] = [await eers.submitted(), await eers.create(), await eers.newKey('other')];
  const asked = [
    [sent, eers.pmsKey, 'submitted'],
    [draft, eers.pmsKey, 'incomplete'],
    [sent, otherKey, 404],
    ['00000000-0000-4000-8000-000000000000', eers.pmsKey, 404],
  ] as const;
  const many = Array.from({ length: 20 }, () => asked).flat();
  const answers = await Promise.all(many.map(([id, key]) => eers.get(`/referral/${id}/status`, key)));
  expect(answers.map(({ body, status }) => body.referralStatus ?? status)).toEqual(many.map(([, , answer]) => answer));
});

test('a create that is refused takes none with it of those that arrived beside it', async () => {
  const create = (key: string, reason: string) =>
    eers.post('/referrals', referral({ reasonForReferral: reason })).set('Idempotency-Key', key);
  await create('used', 'The first').expect(201);
  const isReuse = Array.from({ length: 40 }, (_, n) => n % 4 === 0);
  const answers = await Promise.all(isReuse.map((reuses, n) => create(reuses ? 'used' : `new-${n}`, `Number ${n}`)));

  expect(answers.map(({ status }) => status !== 201)).toEqual(isReuse);
  for (const [n, { status, body }] of answers.entries()) {
    if (status === 201) expect((await eers.record(body.referralID)).referral.reasonForReferral).toBe(`Number ${n}`);
    else expect(status).toBeLessThan(500);
  }
});
