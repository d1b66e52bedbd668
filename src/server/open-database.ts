import { ApiKey, Client, GoneCallback } from '../access/client.entity';
import { BrowserSession, ReferralLink } from '../access/link.entity';
import { AuditEntry, AuditTrail } from '../audit/entry.entity';
import { AuditRepeat } from '../audit/repeat.entity';
import { OperatorError } from '../config/operator-error';
import type { Settings } from '../config/settings';
import { Database } from '../database/database';
import { errorCode } from '../database/failures';
import { ErsOverride } from '../directory/ers-override.entity';
import { Organisation, Registrant } from '../directory/register.entity';
import { Service } from '../directory/service.entity';
import { Attachment } from '../documents/attachment.entity';
import { Letter } from '../documents/letter.entity';
import { Upload, UploadChunk } from '../documents/upload.entity';
import { Attempt, Delivery } from '../referrals/outbox/delivery.entity';
import { Appointment } from '../referrals/progress/appointment.entity';
import { Part, PartCode, PatientName } from '../referrals/progress/part.entity';
import { Progress, Step } from '../referrals/progress/progress.entity';
import { ProviderIdentifier } from '../referrals/progress/provider-identifier.entity';
import { ReplyCorrection } from '../referrals/progress/reply-correction.entity';
import { Reply } from '../referrals/progress/reply.entity';
import { Receipt } from '../referrals/receipt.entity';
import { Referral } from '../referrals/referral.entity';
import { UnsavedForm } from '../referrals/unsaved-form.entity';

const ENTITIES = [
  ApiKey,
  Appointment,
  Attachment,
  Attempt,
  AuditEntry,
  AuditRepeat,
  AuditTrail,
  BrowserSession,
  Client,
  Delivery,
  ErsOverride,
  GoneCallback,
  Letter,
  Organisation,
  Part,
  PartCode,
  PatientName,
  Progress,
  ProviderIdentifier,
  Receipt,
  Referral,
  ReferralLink,
  Registrant,
  Reply,
  ReplyCorrection,
  Service,
  Step,
  UnsavedForm,
  Upload,
  UploadChunk,
];

export async function openDatabase(settings: Settings): Promise<Database> {
  try {
    return await Database.open(settings, ENTITIES);
  } catch (error) {
    if (error instanceof OperatorError || !(error instanceof Error)) throw error;
    const setting = settings.databaseUrl ? 'DATABASE_URL' : 'EERS_DATA_DIR';
    const reason = error.message || (errorCode(error) ?? error.name);
    throw new OperatorError(`The database at ${setting} could not be opened: ${reason}`, { cause: error });
  }
}
