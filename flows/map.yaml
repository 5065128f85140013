format: 1
summary: The main flow, from a specification to a verified netlist of library cells.
aliases:
  techmap.library: library.use
stages:
  parse:
  library:
  explore: { with: { maxMegabytes: 1000, arbitration: allow, foresight: true, symbolic: faults } }
  csc:
  synthesis:
  modular: { insteadOf: [explore, csc, synthesis], rerunsFrom: csc }
  decompose:
  techmap: { rerunsFrom: explore, optionsFrom: verify }
  verify: { with: { defer: true } }
  constraints: { with: { free: [{ environment: "*" }] } }
  independence: { optional: true }
  emit:
