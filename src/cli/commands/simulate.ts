import { type Command, InvalidArgumentError, Option } from 'commander';
import { setOption, wholeNumber } from '../arguments.js';

export function addSimulateCommand(program: Command): void {
  program
    .command('simulate')
    .description('run a process on a virtual clock, asking for each result; needs no server')
    .argument('<file...>')
    .option('--process <name>', 'the process to run, as NAME or TYPE/NAME, where there are several')
    .addOption(setOption('give an attribute its value'))
    .option('--users <file>', 'a users CSV file, to check performers and count votes by')
    .option('--scenario <file>', 'take the results from this file, and fail if the run departs from it')
    .addOption(
      new Option('--explore', 'follow every result, and report ends, unreached nodes and ways to get stuck').conflicts([
        'scenario',
        'set',
        'users',
      ]),
    )
    .addOption(
      new Option('--bound <states>', 'explore at most this many states of each process (default: 20000)')
        .argParser(bound)
        .implies({ explore: true }),
    )
    .option('--encoding <name>', 'that of the files, if it is not UTF-8 or UTF-16')
    .action(async (files: string[], options: object, command: Command) => {
      const { simulate } = await import('./simulation.js');
      await simulate(files, options, command);
    });
}

function bound(text: string): number {
  if (wholeNumber(text) < 1) throw new InvalidArgumentError('It must be 1 or more.');
  return Number(text);
}
