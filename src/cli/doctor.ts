import { Command } from 'commander';
import { runChecks } from './checks/run-checks';
import { printJson, printTable } from './output';

async function doctor({ json }: { json?: boolean }): Promise<void> {
  const results = await runChecks(process.env);
  if (json) printJson(results);
  else printTable(results.map(({ status, check, detail, advice }) => [status, check, `${detail} ${advice ?? ''}`]));
  if (results.some(({ status }) => status === 'failed')) process.exitCode = 1;
}

export const doctorCommand = (): Command =>
  new Command('doctor')
    .description('check the database, public URL, mail, scanner, PDS, triage and mailboxes')
    .option('--json', 'print JSON')
    .action(doctor);
