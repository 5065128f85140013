import { edgesNamed, type Net, type Netlist } from 'rubato-eda/model';
import { renamed } from './blocks.ts';

/** Lets options call a net by any of the names that the netlist's file gives it. */
export function aliasResolver({ aliases }: Netlist): { edges(text: string): string; net(module: Net): Net } {
  const nets = new Map(aliases);
  const nameOf = (name: string): string => nets.get(name) ?? name;
  const edgeOf = (edge: string): string => nameOf(edge.slice(0, -1)) + edge.slice(-1);
  return {
    edges: (text) => (nets.size > 0 ? edgesNamed(text).map(edgeOf).join('|') : text),
    net: (module) => (nets.size > 0 ? renamed(module, nameOf) : module),
  };
}
