# yaml-language-server: $schema=node_modules/rubato-eda/dist/flow.schema.json
format: 1
summary: Map on two libraries, for area and for delay, and keep the smallest circuit.
extends: map
stages:
  parse: { with: { inputDelay: [20, 50], outputDelay: [1, 10] } }
  export: { after: csc, with: { format: pnml } }
matrix:
  techmap.library: [gc, gates]
  techmap.objective: [area, delay]
best: techmap.area
require:
  verify.hazards: 0
  techmap.cells: { max: 30 }
