import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { INestApplication } from '@nestjs/common';
import { ApiKeyService } from '../access/api-key.service';
import type { CreatedResponse } from '../api/pms/responses.dto';
import { SAMPLE_REFERRAL, SAMPLE_SUBMISSION } from '../api/pms/samples';
import { DirectoryService } from '../directory/directory.service';
import type { ServiceEntry } from '../directory/service-columns';
import { Settings } from '../platform/config/settings';
import { startServer } from '../server/start-server';
import { stopSignal } from './stop-signal';

const HOSPITAL = 'ZZHOSP';

const SERVICES: Omit<ServiceEntry, 'odsCode'>[] = [
  {
    id: SAMPLE_SUBMISSION.serviceID,
    name: 'Example Hospital Eye Unit',
    address: '3 Example Road, Sampleton',
    telephone: '01632 960100',
    emergencyTelephone: '01632 960199',
    waitWeeks: 14,
  },
  {
    id: 'pretend-cataract-centre',
    name: 'Pretend Cataract Centre',
    clinics: ['cataract', 'laserYAG'],
    urgencies: ['notUrgent'],
    minAge: 18,
    address: '8 Makebelieve Way, Testbury',
    waitWeeks: 6,
  },
  {
    id: 'imaginary-glaucoma-clinic',
    name: 'Imaginary Glaucoma Clinic',
    clinics: ['glaucoma'],
    urgencies: ['notUrgent', 'urgent'],
  },
];

export async function demo(): Promise<void> {
  const stopped = stopSignal();
  const folder = await mkdtemp(join(tmpdir(), 'eers-demo-'));
  try {
    // Only the port is read from the environment, so the demo can never touch real data.
    const settings = new Settings({ PORT: process.env.PORT, EERS_DATA_DIR: folder, EERS_LOG_LEVEL: 'warn' });
    const { app, stop } = await startServer(settings);
    try {
      console.log(await setUp(app, settings.publicUrl));
      await stopped;
    } finally {
      await stop();
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Adds the keys and services, posts the sample as a PMS would, and says what to try. */
async function setUp(app: INestApplication, url: string): Promise<string> {
  const pms = await app.get(ApiKeyService).create({ client: 'demo-pms' });
  const hospital = await app
    .get(ApiKeyService)
    .create({ client: 'demo-hospital', role: 'provider', odsCodes: [HOSPITAL] });
  for (const service of SERVICES) await app.get(DirectoryService).add({ ...service, odsCode: HOSPITAL });

  const response = await fetch(`${url}/referrals`, {
    method: 'POST',
    headers: { 'api-key': pms.key, 'content-type': 'application/json' },
    body: JSON.stringify(SAMPLE_REFERRAL),
  });
  if (!response.ok) throw new Error(`The sample referral was refused: ${await response.text()}`);
  const { referralID, referralURL } = (await response.json()) as CreatedResponse;

  return `
A practice system has just posted a fictional referral.

1. As the optometrist, open it, choose a service, record consent and send it:

   ${referralURL}

2. As the practice system, poll its status:

   curl -H "api-key: ${pms.key}" ${url}/referral/${referralID}/status

3. As the hospital, once it is sent, find it, read it as FHIR and fetch its letter:

   curl -H "api-key: ${hospital.key}" ${url}/fhir/R4/ServiceRequest
   curl -H "api-key: ${hospital.key}" ${url}/fhir/R4/Bundle/${referralID}
   curl -H "api-key: ${hospital.key}" ${url}/fhir/R4/Binary/${referralID}-letter -o letter.pdf

4. As the hospital, accept it, and then reload the optometrist's page:

   curl -X PUT -H "api-key: ${hospital.key}" -H 'If-Match: W/"1"' ${url}/fhir/R4/Task/${referralID}-task \\
     --data '{"resourceType": "Task", "id": "${referralID}-task", "status": "accepted", "intent": "order"}'

Post more from ${url}/docs, with the key in step 2.
Ctrl-C stops the demo and deletes its data.
`;
}
