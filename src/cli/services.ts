import { Command } from 'commander';
import type { Clinic } from '../clinical/code-lists';
import { Directory } from '../directory/directory';
import * as read from './arguments';
import { printJson, printTable } from './output';
import { withDatabase } from './with-database';

interface AddFlags {
  id: string;
  name: string;
  ods: string;
  clinic?: Clinic[];
}

async function add({ id, name, ods, clinic = [] }: AddFlags): Promise<void> {
  await withDatabase((database) => new Directory(database).add({ id, name, odsCode: ods, clinics: clinic }));
  console.log(`Added ${name}. A provider’s key for ${ods} reads its referrals.`);
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const services = await withDatabase((database) => new Directory(database).list());
  if (json) printJson(services.map(({ id, name, odsCode, clinics }) => ({ id, name, ods: odsCode, clinics })));
  else {
    printTable([
      ['ID', 'NAME', 'ODS', 'CLINICS'],
      ...services.map(({ id, name, odsCode, clinics }) => [id, name, odsCode, clinics.join() || 'all']),
    ]);
  }
}

export function servicesCommand(): Command {
  const services = new Command('services').description('manage the services that referrals can be sent to');
  services
    .command('add')
    .description('add a service')
    .requiredOption('--id <id>', 'what a PMS and FHIR call it', read.serviceId)
    .requiredOption('--name <name>', 'what the clinician sees', read.name)
    .requiredOption('--ods <code>', 'the organisation that runs it', read.odsCode)
    .option(
      '--clinic <type>',
      'a clinic type that it takes; repeat for more, or leave out for all',
      read.repeated(read.clinic),
    )
    .action(add);
  services.command('list').description('list the services').option('--json', 'print JSON').action(list);
  return services;
}
