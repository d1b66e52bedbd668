import { scanWithClamd } from '../../attachments/clamd';
import type { Settings } from '../../platform/config/settings';
import { failed, type Finding, ok, warning } from './finding';

const HARMLESS = Buffer.from('A harmless file from eers doctor.');

export async function checkScanner({ clamd }: Settings, signal: AbortSignal): Promise<Finding> {
  if (!clamd) {
    return warning(
      'Scanning is off, so attachments and replies are not checked for viruses.',
      'Set EERS_CLAMD to the socket or host:port of ClamAV’s daemon.',
    );
  }
  const { verdict } = await scanWithClamd({ ...clamd, signal }, [HARMLESS]);
  if (verdict === 'clean') return ok('clamd scanned a harmless file, and passed it.');
  if (verdict === 'infected')
    return failed('clamd called a harmless file infected.', 'Check the signatures of the daemon at EERS_CLAMD.');
  return verdict === 'unavailable'
    ? failed(
        'clamd could not be reached, so every new file is held.',
        'Start clamd, and check EERS_CLAMD and that this user may open its socket.',
      )
    : failed(
        'The scan was not finished, so every new file is held.',
        'Check that EERS_CLAMD leads to clamd, and read clamd’s log.',
      );
}
