# rubato run flow.yaml dispatcher.g
# Needs Debian's qflow, qflow-tech-osu018, opensta, iverilog and ngspice.
format: 1
summary: From a specification to a routed layout on osu018, signed off and simulated.
extends: asic
stages:
  library: { with: { use: osu018 } }

  route:
    after: emit
    uses: command
    with:
      run: [sh, route.sh, "{dir}"]
      keep: [routed.v, routed.spef, routed.def, routed.sp]
      inputs: [route.sh]
      log: route.log
      timeLimit: 240

  # Sign off what came back. netlist.json brings what was assumed of the environment, and promised to it.
  netlist:
    after: route
    with: { from: routed.v, spef: routed.spef, reset: rst, assumptions: netlist.json }
  verify-layout: { after: netlist, uses: verify, optionsFrom: verify, with: { defer: false } }
  signoff: { after: verify-layout }

  # Three second opinions, from a timer, from the vendor's cell models and from the transistors.
  timing:
    after: signoff
    uses: command
    with: { run: [sh, timing.sh, "{dir}"], inputs: [timing.sh], log: timing.log }
  simulate:
    after: timing
    uses: command
    with: { run: [sh, simulate.sh, "{dir}"], inputs: [simulate.sh], log: simulate.log }
  spice:
    after: simulate
    uses: command
    with: { run: [node, spice.mjs, "{dir}", "{source}"], inputs: [spice.mjs, bench.cir], log: spice.log }

require:
  signoff.margin: { min: 0.15 }
