import { type Eers, TO_EYE_UNIT } from './eers';
import { runInHost, until } from './process';

/** Helpers for sending referrals to services that are pushed to, and for following their deliveries. */
export function pushesOf(eers: Eers) {
  const results = async (id: string) =>
    (
      await eers.sql(
        `SELECT result FROM attempts JOIN deliveries ON id = delivery_id WHERE referral_id = '${id}' ORDER BY position, number`,
      )
    ).map(({ result }) => result);
  const states = async (id: string) =>
    (await eers.sql(`SELECT state FROM deliveries WHERE referral_id = '${id}' ORDER BY position`)).map(
      ({ state }) => state,
    );
  /** Skips the pause before the next attempt. An attempt in progress is left alone, or it would be made twice. */
  const hurry = (id: string) =>
    eers.sql(`UPDATE deliveries SET due_at = created_at WHERE referral_id = '${id}' AND NOT is_leased`);

  return {
    results,
    states,
    hurry,
    becomes: (id: string, state: string) => until(async () => (await eers.record(id)).delivery.state === state),
    /** Waits until so many attempts have ended, and gives the result of the last of them. */
    async attempted(id: string, count = 1) {
      await until(async () => (await results(id)).filter(Boolean).length >= count);
      return (await results(id))[count - 1];
    },
    /** Waits for the referral's deliveries to end, skipping the pauses between attempts, and gives their states. */
    async finished(id: string) {
      await until(async () => {
        await hurry(id);
        return !(await states(id)).includes('waiting');
      });
      return states(id);
    },
    /** From the end of the referral's last attempt. */
    async minutesToNextTry(id: string) {
      const [{ due_at, finished_at }] = await eers.sql(
        `SELECT due_at, finished_at FROM attempts JOIN deliveries ON id = delivery_id WHERE referral_id = '${id}' ORDER BY finished_at DESC`,
      );
      return Math.round((Date.parse(due_at) - Date.parse(finished_at)) / 60_000);
    },
    /** Submits a referral, with its page open. */
    async refer(serviceID: string, changes = {}, files: Buffer[] = []) {
      const { id, link } = await eers.create(changes);
      for (const file of files) await eers.attach(id, file).expect(201);
      const page = await eers.open(link);
      await eers.submit(id, { ...TO_EYE_UNIT, serviceID, emergencyContact: 'Dr Oncall' }).expect(200);
      return { id, page, withdraw: () => page.post('/withdraw', { reason: 'Moved away' }).expect(303) };
    },
    authorise: (serviceID: string, secret: string, ...flags: string[]) =>
      runInHost(['services', 'auth', serviceID, ...flags], eers.env, secret),
  };
}
