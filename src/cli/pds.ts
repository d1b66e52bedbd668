import { randomUUID } from 'node:crypto';
import { Command } from 'commander';
import { HttpClient } from '../delivery/http-client';
import { OutboundAuthService } from '../delivery/outbound-auth.service';
import { DeliveryError } from '../delivery/outcome';
import { PdsClient } from '../delivery/pds/pds.client';
import { odsCode } from '../directory/readers';
import { OperatorError } from '../platform/config/operator-error';
import { Settings } from '../platform/config/settings';
import { Vault } from '../platform/config/vault';
import { REQUEST_LIMIT_MS } from '../tracing/trace-queue.service';
import { filled } from './arguments';

// This is in the range that the NHS keeps for tests, so the check looks nobody up.
const TEST_NUMBER = '9990000018';

async function check({ ods }: { ods?: string }): Promise<void> {
  const settings = new Settings(process.env);
  if (!settings.pds) throw new OperatorError('Tracing is off. Set EERS_PDS_URL and the other settings for PDS.');
  const vault = new Vault(settings);
  const http = new HttpClient(settings, vault);
  const client = new PdsClient(settings.pds, vault, http, new OutboundAuthService(vault, http));
  let failure = 'No access token was given';
  try {
    const token = await client.signIn(AbortSignal.timeout(REQUEST_LIMIT_MS));
    failure = 'An access token was given, but PDS did not answer';
    const request = { question: { nhsNumber: TEST_NUMBER }, requestId: randomUUID(), odsCode: ods };
    if ((await client.ask(request, token, AbortSignal.timeout(REQUEST_LIMIT_MS))) === 'refused')
      throw new OperatorError(`${failure}: HTTP 400.${ods ? '' : ' Try again with --ods.'}`);
    console.log('The credentials work: PDS accepted the access token, and answered about a test number.');
  } catch (error) {
    throw error instanceof DeliveryError ? new OperatorError(`${failure}: ${error.message}.`) : error;
  } finally {
    await http.close();
  }
}

export function pdsCommand(): Command {
  const pds = new Command('pds').description('check the link to the Personal Demographics Service');
  pds
    .command('check')
    .description('get an access token, and ask PDS about a test number')
    .option('--ods <code>', 'the organisation to ask as', filled(odsCode))
    .action(check);
  return pds;
}
