import type { Appointment as FhirAppointment, Task } from 'fhir/r4';
import { URGENCIES } from '../../clinical/code-lists';
import type { Appointment } from '../../referrals/progress/appointment.entity';
import type { Step } from '../../referrals/progress/progress.entity';
import { concept, ukCore } from './elements';
import { idOf, referenceTo } from './ids';
import { serviceReference } from './service';
import type { Source } from './source';

/** Each step is one version of the Task. */
export function taskAt({ referral, progress }: Source, { number, stage, at, words, asSent }: Step): Task {
  const { id, details } = referral;
  return {
    resourceType: 'Task',
    id: idOf(id, 'task'),
    meta: ukCore('Task', number, at),
    status: stage,
    statusReason: stage === 'cancelled' && words ? { text: words } : undefined,
    intent: 'order',
    priority: details.urgent ? URGENCIES[details.urgent].fhir : undefined,
    code: concept('http://hl7.org/fhir/CodeSystem/task-code', 'fulfill', 'Fulfill the focal request'),
    focus: referenceTo(id, 'request'),
    for: referenceTo(id, 'patient'),
    authoredOn: progress.releasedAt,
    lastModified: at,
    requester: referenceTo(id, 'referrerRole'),
    owner: serviceReference(referral),
    ...asSent,
  };
}

export function appointment(
  { referral }: Source,
  { id, bookedAt, asSent, cancellation }: Appointment,
): FhirAppointment {
  const { participant: others = [], ...sent } = asSent as Partial<FhirAppointment>;
  return {
    resourceType: 'Appointment',
    id,
    meta: ukCore('Appointment', cancellation ? 2 : 1, cancellation?.at ?? bookedAt),
    status: cancellation ? 'cancelled' : 'booked',
    created: bookedAt,
    ...sent,
    ...cancellation?.asSent,
    basedOn: [referenceTo(referral.id, 'request')],
    participant: [
      { actor: referenceTo(referral.id, 'patient'), status: 'accepted' },
      { actor: serviceReference(referral), status: 'accepted' },
      ...others,
    ],
  };
}
