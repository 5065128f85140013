// Matches the connections of an instance with the ports of its module or cell.
import { type Locator, suggest } from 'rubato-eda';
import type { Library } from 'rubato-eda/model';
import { type Connection, type Expression, type Instance, type Module, widthOf } from './tree.ts';

/** The usual names of power and well pins, which a library's functions leave out. */
const SUPPLY = /^([ad]?v(dd|ss|cc|ee)\w*|[adv]?gnd\w*|(k?a|lowl)?vpwr\w*|v[pn][bw]|v(bb|bn|bp|pp))$/i;

export function isSupplyPin(pin: string, { powerPins }: Library): boolean {
  return SUPPLY.test(pin) || !!powerPins?.includes(pin);
}

/**
 * The connection of each port. `order` is that of a list by position; `ports` are those that have a function.
 * `takesSupply` is offered each other connection, and says whether it is that of a supply pin.
 */
export function matchConnections(
  { connections, type }: Instance,
  order: readonly string[],
  ports: readonly string[],
  locator: Locator,
  takesSupply: (port: string, value: Expression) => boolean,
): Map<string, Connection> {
  const byPort = new Map<string, Connection>();
  const known = new Set(ports);
  const byName = connections.some(({ port }) => port !== undefined);
  for (const [index, connection] of connections.entries()) {
    const { value, at } = connection;
    const refuse = (message: string, hint?: string) => locator.error(at, 'netlist.invalid', message, hint);
    const port = byName ? connection.port : order[index];
    if (port === undefined)
      throw refuse(byName ? 'this connection is empty' : `${type} has only ${order.length} ports`);
    if (byPort.has(port)) throw refuse(`the port ${port} is connected twice`);
    if (known.has(port)) byPort.set(port, connection);
    else if (value?.op === 'bits')
      locator.warn(at, 'netlist.ignored', `${type} has no port ${port}; the constant on it is ignored`);
    else if (value && !takesSupply(port, value)) throw refuse(`${type} has no port ${port}`, suggest(port, ports));
  }
  return byPort;
}

/**
 * Whether tools agree on how a wider port extends this value. They differ on whether it widens the operands of an
 * operator or only its result, and on whether a selection of all of a signed net is signed.
 */
export function widensAlike(value: Expression, { nets }: Module): boolean {
  if (value.op !== 'name') return value.op === 'bits' || value.op === '{';
  const net = nets.get(value.name);
  return !(value.range && net?.signed && widthOf(value.range) === widthOf(net.range));
}
