import type { Command } from 'commander';
import type { EngineSettings } from '../../engine/api.js';
import { shellWord } from '../../text/shell.js';
import { type Assignments, setOption } from '../arguments.js';
import { settingsOf, withClient } from '../context.js';
import { print, printAside, table } from '../output.js';

const OUR_VARIABLES = /^((ROUTESLIP|TEMPORAL)_\w+|(DATABASE|SMTP|IMAP)_URL|PG[A-Z]+|PGCONNECT_TIMEOUT)$/;

export function addSettingsCommands(program: Command): void {
  program
    .command('settings')
    .description("show or change the whole installation's settings")
    .addOption(setOption('change a setting, with commas between the entries of a list'))
    .action(configure);

  program.command('env').description('print the addresses and other variables in use').action(env);
}

function configure({ set = {} }: { set?: Assignments }, command: Command): Promise<void> {
  return withClient(command, async (wf) => {
    let settings = await wf.engine.configure();
    const changes = Object.entries(set).map(([name, text]) => typedChange(settings, name, text));
    if (changes.length > 0) settings = await wf.engine.configure(Object.fromEntries(changes));
    print(command, settings, table(Object.entries(settings).map(([name, value]) => [name, String(value)])));
  });
}

/** Reads a text as the type that the setting has now. What does not fit is left for the engine to refuse. */
function typedChange(settings: EngineSettings, typed: string, text: string): [string, unknown] {
  const setting = Object.entries(settings).find(([name]) => name.toLowerCase() === typed.toLowerCase());
  const [name, present] = setting ?? [typed];
  if (Array.isArray(present)) return [name, text.split(/[\s,]+/).filter(Boolean)];
  if (typeof present === 'number' && /^-?\d*\.?\d+$/.test(text)) return [name, Number(text)];
  if (typeof present === 'boolean' && /^(true|false)$/i.test(text)) return [name, text.toLowerCase() === 'true'];
  return [name, text];
}

function env(_options: object, command: Command): void {
  const settings = settingsOf(command);
  const names = Object.keys(settings).filter((name) => OUR_VARIABLES.test(name));
  const variables = names.sort().map((name) => [name, settings[name] ?? ''] as const);
  if (!settings.DATABASE_URL) printAside(['DATABASE_URL is not set, and no development stack was found.']);
  const lines = variables.map(([name, value]) => `export ${name}=${shellWord(value)}`);
  print(command, Object.fromEntries(variables), lines);
}
