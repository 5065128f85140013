import { completeNetlist, formatOf, InputError, suggest } from 'rubato-eda';
import {
  type Bounds,
  type Gate,
  isNamedBy,
  type Net,
  type Netlist,
  nameSupply,
  namesRead,
  rewire,
  variable,
} from 'rubato-eda/model';
import type { netlistStage } from './index.ts';

const noMatch = (message: string, name: string, { gates }: Netlist) =>
  new InputError({
    code: 'netlist.no-match',
    message,
    hint: suggest(
      name,
      gates.map(({ output }) => output),
    ),
  });

function withDelay(netlist: Netlist, pattern: string, delays: Pick<Gate, 'rise' | 'fall'>): Netlist {
  if (!netlist.gates.some((gate) => isNamedBy(gate, pattern)))
    throw noMatch(`no gate matches "${pattern}"`, pattern, netlist);
  return {
    ...netlist,
    gates: netlist.gates.map((gate) => (isNamedBy(gate, pattern) ? { ...gate, ...delays, instant: undefined } : gate)),
  };
}

/** Leads one branch of a wire through a buffer, named `net__reader`. */
function withFork(
  netlist: Netlist,
  spec: Net,
  { net, to, delay }: { net: string; to: string; delay: Bounds },
): Netlist {
  const { gates } = netlist;
  const reader = gates.find((gate) => gate.output === to && net !== to && namesRead(gate).includes(net));
  if (!reader) throw noMatch(`no gate ${to} reads ${net}`, to, netlist);
  const output = nameSupply([...spec.signals.map(({ name }) => name), ...gates.map((gate) => gate.output)])(
    `${net}__${to}`,
  );
  const { initial } = gates.find((gate) => gate.output === net) ??
    spec.signals.find(({ name }) => name === net) ?? { initial: 0 };
  const wire: Gate = { output, function: variable(net), initial, rise: delay, fall: delay, wire: true };
  const pins = reader.pins?.map(([pin, on]) => [pin, on === net ? output : on] as const);
  const rewired = {
    ...reader,
    ...rewire(reader, (name) => (name === net ? variable(output) : undefined)),
    ...(pins && { pins }),
  };
  return { ...netlist, gates: [...gates.map((gate) => (gate === reader ? rewired : gate)), wire] };
}

export const readNetlist: (typeof netlistStage)['run'] = async (
  { netlistSource, spec, library },
  { top, delays, forks, assumptions },
  context,
) => {
  const read = await (await formatOf('netlistFormat', netlistSource, context)).read(netlistSource, {
    spec,
    library,
    top,
  });
  let { netlist, diagnostics } = completeNetlist(read, spec);
  if (assumptions !== undefined) {
    const source = await context.read(assumptions, { option: 'assumptions' });
    if (!source)
      throw new InputError({
        code: 'file.not-found',
        message: `netlist.assumptions names ${assumptions}, which is no file`,
      });
    const stored = completeNetlist(
      await (await context.extension('netlistFormat', 'json')).read(source, { spec, library }),
      spec,
    ).netlist;
    const timed = new Map(stored.gates.map(({ output, rise, fall }) => [output, { rise, fall }]));
    netlist = {
      ...netlist,
      environment: stored.environment,
      gates: netlist.gates.map((gate) => ({ ...gate, ...timed.get(gate.output) })),
    };
  }
  for (const [pattern, given] of Object.entries(delays))
    netlist = withDelay(netlist, pattern, 'rise' in given ? given : { rise: given, fall: given });
  for (const fork of forks) netlist = withFork(netlist, spec, fork);
  return { artifacts: { netlist }, metrics: { 'netlist.gates': netlist.gates.length }, diagnostics };
};
