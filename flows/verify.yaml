format: 1
summary: Verify the circuit of --netlist against the specification.
aliases:
  techmap.library: library.use
  explore.timing: verify.timing
stages:
  parse:
  library:
  netlist:
  verify: { with: { maxFindings: 8 } }
