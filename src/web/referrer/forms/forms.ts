import { FINDINGS, REFRACTION, WHICH_EYE } from './eye-forms';
import { questionFor } from './form';
import { GP, GUARDIAN, PATIENT, REFERRER } from './people-forms';
import { controlId } from './questions';
import { REFERRAL, TRIAGE } from './referral-forms';

/** Together these forms cover every field but `pmsWebhookCallback`, which only the PMS sets. */
export const FORMS = [REFERRAL, TRIAGE, PATIENT, GUARDIAN, REFRACTION, WHICH_EYE, FINDINGS, REFERRER, GP];

/** The address of the control for a field, if one of the forms has it. */
export function formLink(referralPath: string, field: string): string | undefined {
  for (const form of FORMS) {
    const question = questionFor(form, field);
    if (question) return `${referralPath}/change/${form.name}#${controlId(question)}`;
  }
  return undefined;
}
