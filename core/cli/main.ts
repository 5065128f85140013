#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { diagnosticsOf, isStop, messageOf, systemCode } from '../flow/diagnostic.ts';
import { EXIT_CODES } from '../flow/outcome.ts';
import { readCatalogue } from '../flow/plugins/catalogue.ts';
import { stackOf } from '../flow/plugins/fault.ts';
import { sourceStack } from './source-stack.ts';
import { formatDiagnostic } from './terminal.ts';

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

function numberWhere(test: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    if (text.trim() !== '' && test(Number(text))) return Number(text);
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

const count = numberWhere((value) => Number.isInteger(value) && value > 0, 'a whole number above 0');
const amount = numberWhere((value) => value >= 0 && value < Infinity, 'a number, 0 or more');

const withPlugins = (command: Command): Command => command.option('--plugin <file|package>', 'load a plugin', collect);
const withSettings = (command: Command): Command =>
  withPlugins(command).option(
    '--set <stage.option=value>',
    'set an option, or engines.ROLE, or executor.OPTION',
    collect,
  );

function withOutput(command: Command): Command {
  return command
    .option('--out <dir>', 'the output folder (default: out)')
    .option('--jobs <n>', 'the number of workers (default: the number of cores)', count)
    .option('--json', 'print the results as JSON');
}

function withRun(command: Command): Command {
  return withSettings(withOutput(command))
    .argument('<flow>', 'a built-in flow or a YAML file')
    .argument('<spec...>', 'specifications')
    .option('--netlist <file>', 'the circuit, for the flows verify and constrain')
    .option('--no-cache', 'neither read nor write the cache')
    .option('--from <stage>', 'run this stage and the later ones even if they are cached')
    .option('--to <stage>', 'stop after this stage')
    .option('--skip <stage>', 'leave a stage out', collect)
    .option('--without <reporter>', 'leave a reporter out, such as html', collect)
    .option('--time-limit <seconds>', 'give up on a design after this long', amount)
    .option('--executor <name>', 'where designs run: local or slurm')
    .option('--lock [file]', 'write a lock file (default: rubato.lock)')
    .option('--frozen', 'fail if the run differs from the lock file, and leave that as it is');
}

/** Each command loads its code when it is called, and gives the exit status. */
function exitWith<Args extends unknown[]>(load: () => Promise<(...args: Args) => Promise<number>>) {
  return async (...args: Args): Promise<void> => {
    process.exitCode = await (await load())(...args);
  };
}

const running = () => import('./run.ts');
const inspecting = () => import('./inspect.ts');

const program = new Command('rubato')
  .description('From a timed asynchronous specification to a netlist proven hazard-free.')
  .version(readCatalogue().version)
  .exitOverride();
withRun(program.command('run').description('run a flow on specifications')).action(
  exitWith(async () => (await running()).run),
);
withRun(program.command('bundle').description('run a flow, and pack all that it read into an archive'))
  .option('--archive <file>', 'the archive to write', 'bundle.tgz')
  .action(exitWith(async () => (await running()).run));
withOutput(program.command('replay').description('run a bundle again'))
  .argument('<archive>')
  .option('--frozen', 'fail unless every output is as it was')
  .action(exitWith(async () => (await running()).replay));
withPlugins(program.command('diff').description('compare the output folders of two runs'))
  .argument('<before>')
  .argument('<after>')
  .option('--fail-on-regression', 'exit with 1 if a status or a metric got worse')
  .option('--tolerance <percent>', 'by how much a metric may get worse', amount, 0)
  .option('--json', 'print the changes as JSON')
  .action(exitWith(async () => (await inspecting()).diff));
withPlugins(program.command('list').description('show the flows, stages, engines, libraries and formats')).action(
  exitWith(async () => (await inspecting()).list),
);
withSettings(program.command('explain').description('describe a flow, a stage or an error code'))
  .argument('<name>')
  .action(exitWith(async () => (await inspecting()).explain));
withSettings(program.command('show').description('run one stage that needs no specification, and print its files'))
  .argument('<stage>', 'such as library')
  .argument('[option=value...]')
  .action(exitWith(async () => (await inspecting()).show));
withPlugins(program.command('schema').description('print the JSON Schema of flows, for an editor')).action(
  exitWith(async () => (await inspecting()).schema),
);
program
  .command('init')
  .description('start a project, a plugin or a library')
  .argument('[kind]', 'project, plugin or library', 'project')
  .argument('[folder]', 'where to put it', '.')
  .action(exitWith(async () => (await import('./init.ts')).init));

function complain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.error;
  if (isStop(error)) {
    for (const diagnostic of diagnosticsOf(error)) console.error(formatDiagnostic(diagnostic));
    return EXIT_CODES[error.status];
  }
  const hint = 'This is a defect. Set RUBATO_DEBUG=1 to see where it happened.';
  console.error(formatDiagnostic({ severity: 'error', code: 'run.fault', message: messageOf(error), hint }));
  if (process.env.RUBATO_DEBUG) console.error(sourceStack(stackOf(error) ?? ''));
  return EXIT_CODES.fault;
}

// A reader that has seen enough, such as `head`, must not spoil the run.
process.stdout.on('error', (error) => systemCode(error) === 'EPIPE' || process.exit(EXIT_CODES.error));
process.on('uncaughtException', (error) => process.exit(complain(error)));
// Stands if a plugin ends the process, or leaves it waiting for nothing, before there is a verdict.
let finished = false;
process.on('exit', (code) => {
  if (!finished && code < EXIT_CODES.error) process.exitCode = EXIT_CODES.fault;
});
program.parseAsync().then(
  () => {
    finished = true;
  },
  (error) => {
    finished = true;
    process.exitCode = complain(error);
  },
);
