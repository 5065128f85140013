format: 1
summary: The sign-off flow, which accepts no hazard, no assumption and no growth past a budget.
extends: map
stages:
  parse: { with: { inputDelay: [20, 50], outputDelay: [1, 10] } }
require:
  verify.hazards: 0
  constraints.count: 0
  techmap.area: { max: 120 }
