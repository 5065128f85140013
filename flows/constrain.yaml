format: 1
summary: Derive the timing under which the circuit of --netlist meets the specification.
extends: verify
stages:
  verify: { with: { defer: true, maxFindings: 1 } }
  constraints: { after: verify }
  emit: { after: constraints }
