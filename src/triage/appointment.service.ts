import type { Actor } from '../events/actor';
import { isSameJson } from '../platform/parsing/json';
import { APPOINTMENT_STATUSES } from '../progress/appointment-status';
import { Appointment, type AppointmentChange, appointmentVersion } from '../progress/appointment.entity';
import type { LockedProgress } from '../progress/progress-updates';
import type { ProviderMessage } from '../progress/progress.entity';
import { isFinal } from '../progress/stages';
import { VersionConflict } from '../referrals/referral.errors';
import {
  type FindExisting,
  indexIdentifiers,
  MOST_OF_EACH,
  newId,
  refuse,
  type SentIdentifier,
  type Stored,
  tell,
} from './provider-change';

/** A provider's appointments. */

export interface Booking extends ProviderMessage, Pick<Appointment, 'startsAt' | 'endsAt'> {
  identifiers: SentIdentifier[];
}

export async function storeBooking(
  locked: LockedProgress,
  { identifiers, ...booking }: Booking,
  findExisting: FindExisting,
  actor: Actor,
): Promise<Stored> {
  const { transaction, progress, at } = locked;
  const { referralId, providerOdsCode, stage } = progress;
  const existing = await findExisting(transaction);
  if (existing) return { id: existing, isNew: false };

  if (isFinal(stage)) refuse('basedOn', `The referral’s Task is ${stage}, so nothing can be booked.`);
  const held = await transaction.findBy(Appointment, { referralId });
  const same = held.find(
    ({ cancellation, startsAt, endsAt, asSent }) =>
      !cancellation && isSameJson([startsAt, endsAt, asSent], [booking.startsAt, booking.endsAt, booking.asSent]),
  );
  if (same) return { id: same.id, isNew: false };
  if (held.length >= MOST_OF_EACH) refuse('basedOn', `The referral has ${MOST_OF_EACH} appointments already.`);

  const id = newId(referralId, 'appointment');
  await transaction.insert(Appointment, {
    ...booking,
    id,
    referralId,
    providerOdsCode,
    bookedAt: at,
    status: 'booked',
    changedAt: null,
    attendance: [],
    cancellation: null,
  });
  await indexIdentifiers(locked, id, identifiers);
  await tell(locked, actor, 'appointmentBooked', { id, start: booking.startsAt });
  return { id, isNew: true };
}

// Far more than correcting a mistake needs.
const MOST_ATTENDANCE_CHANGES = 10;

/** Allowed at any stage: a withdrawn referral's appointment is just what needs cancelling. */
export async function changeAppointment(
  locked: LockedProgress,
  seen: Appointment,
  { status, ...said }: Omit<AppointmentChange, 'at'>,
  actor: Actor,
): Promise<void> {
  const [{ transaction, at }, { id, attendance }] = [locked, seen];
  const held = await transaction.findOneByOrFail(Appointment, { id });
  if (appointmentVersion(held) !== appointmentVersion(seen)) throw new VersionConflict();
  if (status !== 'cancelled' && attendance.length >= MOST_ATTENDANCE_CHANGES)
    refuse('status', `It has been changed ${MOST_ATTENDANCE_CHANGES} times already.`);

  const change =
    status === 'cancelled'
      ? { cancellation: { ...said, at } }
      : { attendance: [...attendance, { status, ...said, at }] };
  await transaction.update(Appointment, { id }, { ...change, status, changedAt: at });
  await tell(locked, actor, APPOINTMENT_STATUSES[status].event, { id });
}
