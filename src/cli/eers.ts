#!/usr/bin/env node
import 'reflect-metadata';
import { Command } from 'commander';
import { OperatorError } from '../config/operator-error';
import { auditCommand } from './audit';
import { deliveriesCommand } from './deliveries';
import { ersCommand } from './ers';
import { keysCommand } from './keys';
import { referralsCommand } from './referrals';
import { registerCommand } from './register';
import { servicesCommand } from './services';
import { backupCommand, dbCommand } from './storage';
import { webhooksCommand } from './webhooks';

const program = new Command('eers').description(
  'An Eyecare electronic Referral Service. Settings come from the environment.',
);

// These load the whole server, so they are fetched only when asked for.
program
  .command('serve')
  .description('migrate the database, then serve')
  .action(async () => (await import('./serve.js')).serve());
program
  .command('demo')
  .description('serve fictional data from a throwaway folder, and post a sample referral')
  .action(async () => (await import('./demo.js')).demo());
program
  .command('openapi')
  .description('print the OpenAPI document')
  .action(async () => (await import('./openapi.js')).printOpenApi());

for (const command of [
  keysCommand,
  webhooksCommand,
  servicesCommand,
  ersCommand,
  registerCommand,
  referralsCommand,
  deliveriesCommand,
  auditCommand,
  backupCommand,
  dbCommand,
]) {
  program.addCommand(command());
}

program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof OperatorError ? error.message : error);
  process.exitCode = 1;
});
