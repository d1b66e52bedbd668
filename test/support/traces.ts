import type { Eers } from './eers';
import { newPerson, type usePds } from './pds';
import { until } from './process';
import { pushesOf } from './pushes';
import { answer } from './receiver';

export const NHS_NUMBER = 'https://fhir.nhs.uk/Id/nhs-number';
export const SOMEONE_ELSE = { birthDate: '1980-05-05' };

/** The answers that give a date of birth on the patient's form. */
export function bornOn(date: string) {
  const [year, month, day] = date.split('-');
  return { 'patient.dateOfBirth[day]': day, 'patient.dateOfBirth[month]': month, 'patient.dateOfBirth[year]': year };
}

/** A Patient's NHS number and its status. */
export const numberIn = ({ identifier }) => {
  const { value, extension } = identifier?.find(({ system }) => system === NHS_NUMBER) ?? {};
  return [value, extension?.[0].valueCodeableConcept.coding[0].code];
};

/** Helpers for putting people in PDS, and for following their referrals' traces. */
export function tracesOf(eers: Eers, pds: ReturnType<typeof usePds>) {
  function known(recordChanges = {}) {
    const person = newPerson(recordChanges);
    pds.add(person);
    return person;
  }

  /** Waits for the trace to end. */
  async function outcomeOf(id: string) {
    await until(
      async () => (await eers.sql(`SELECT 1 FROM traces WHERE referral_id = '${id}' AND due_at IS NULL`)).length,
    );
    return (await eers.record(id)).NHSNumberTrace;
  }

  async function traced(changes: object) {
    const created = await eers.create(changes);
    return { ...created, outcome: await outcomeOf(created.id) };
  }

  return {
    known,
    outcomeOf,
    traced,
    patientOf: async (id: string) => (await eers.fhir(`Patient/${id}-patient`).expect(200)).body,
    trailOf: async (subject: string) => JSON.parse((await eers.cli('audit', 'show', subject, '--json')).stdout).entries,
    /** Sends a referral before PDS has answered. `arrive` lets the answer through, and gives the outcome. */
    async sentUntraced(serviceID: string, recordChanges = {}, changes = {}) {
      const { number, record, posted } = newPerson(recordChanges);
      const release = pds.hold(number, answer(200, record));
      const sent = await pushesOf(eers).refer(serviceID, { ...posted, ...changes });
      const arrive = () => {
        release();
        return outcomeOf(sent.id);
      };
      return { ...sent, number, arrive };
    },
  };
}
