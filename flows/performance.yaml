format: 1
summary: The cycle period of the specification, or of --netlist with it, and what limits it.
aliases:
  techmap.library: library.use
stages:
  parse:
  library:
  netlist: { optional: true }
  verify: { optional: true }
  performance:
