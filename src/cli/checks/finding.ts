/** What a check found. Its words hold no secret and nothing of a patient, so that it can be passed on. */
export interface Finding {
  status: 'ok' | 'warning' | 'failed';
  detail: string;
  /** What to do about it. This is null if all is well. */
  advice: string | null;
  /** Every service or organisation at fault, since `detail` names only the first few. */
  items?: string[];
}

export const ok = (detail: string): Finding => ({ status: 'ok', detail, advice: null });
export const warning = (detail: string, advice: string): Finding => ({ status: 'warning', detail, advice });
export const failed = (detail: string, advice: string): Finding => ({ status: 'failed', detail, advice });

const MAX_NAMED = 10;

export function shortList(names: string[]): string {
  const more = names.length - MAX_NAMED;
  return names.slice(0, MAX_NAMED).join(', ') + (more > 0 ? ` and ${more.toLocaleString('en-GB')} more` : '');
}
