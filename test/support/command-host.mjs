// Runs the built commands one after another in this process, because starting Node takes far longer than most of them.
import { Readable } from 'node:stream';
import { runCommand } from '../../dist/cli/program.js';

const ownEnvironment = { ...process.env };

function run({ args, env, input }) {
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) process[name].write = (text) => Boolean((output[name] += text));
  Object.defineProperty(process, 'stdin', { value: Readable.from([Buffer.from(input)]), configurable: true });
  process.env = { ...ownEnvironment, ...env };
  process.exitCode = 0;
  return new Promise((resolve) => {
    const finish = (code) => resolve({ code, ...output });
    // Commander exits by itself after help or a bad flag. Throwing stops the command, as exiting would.
    process.exit = (code) => {
      finish(code);
      throw new Error('The command exited.');
    };
    runCommand(args).then(() => finish(process.exitCode));
  });
}

process.on('message', async (command) => process.send(await run(command)));
