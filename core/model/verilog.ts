// How names are spelt in Verilog, which its readers and writers must agree on.
import { nameSupply } from './net.ts';
import type { Netlist } from './netlist.ts';

// Those of IEEE 1800, which include those of IEEE 1364, and three that Icarus adds.
const KEYWORDS = `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before
  begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking
  cmos config const constraint context continue cover covergroup coverpoint cross deassign default defparam design
  disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup
  endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum
  event eventually expect export extends extern final first_match for force foreach forever fork forkjoin function
  generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir
  include initial inout input inside instance int integer interconnect interface intersect join join_any join_none
  large let liblist library local localparam logic longint macromodule matches medium modport module nand negedge
  nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos
  posedge primitive priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect
  pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release repeat
  restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared
  sequence shortint shortreal showcancelled signed small soft solve specify specparam static string strong strong0
  strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time
  timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0
  unsigned until until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while
  wildcard wire with within wone wor wreal xnor xor`;

const keywords = new Set(KEYWORDS.split(/\s+/));

/**
 * A name as Verilog tools see it. Whatever an identifier cannot hold, or a preprocessor would act on,
 * becomes `%` and its bytes in hexadecimal.
 */
export function verilogName(name: string): string {
  const hex = (byte: number): string => `%${byte.toString(16).padStart(2, '0')}`;
  const encode = (text: string): string => [...new TextEncoder().encode(text)].map(hex).join('');
  return name.replace(/[^!-~]|[`"%\\]|\/(?=[/*])/gu, encode);
}

/** A name as Verilog source spells it: escaped, with its closing space, unless it is a plain identifier. */
export function verilogIdentifier(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !keywords.has(name) ? name : `\\${verilogName(name)} `;
}

/** The names in circuit.v of the module, and of the instance that drives each net. All are plain identifiers. */
export function verilogScopes(netlist: Netlist): { module: string; instances: Map<string, string> } {
  const plain = (name: string): string => name.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');
  const cells = netlist.gates.flatMap(({ cell }) => cell ?? []);
  const module = nameSupply([...keywords, ...cells, 'rubato_output', 'rubato_testbench'])(plain(netlist.name));
  const fresh = nameSupply([...keywords, ...netlist.inputs, ...netlist.gates.map(({ output }) => output)]);
  const shared = new Map<string, string>();
  const instances = new Map<string, string>();
  for (const { output, instance, mutex } of netlist.gates) {
    const given = instance ?? mutex;
    if (given !== undefined && !shared.has(given)) shared.set(given, fresh(plain(given)));
    instances.set(output, (given !== undefined && shared.get(given)) || fresh(plain(`u_${output}`)));
  }
  return { module, instances };
}
