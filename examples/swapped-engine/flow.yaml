format: 1
summary: The main flow, in which every stage that verifies allows each gate one more time unit.
extends: map
plugins: [./margin.mjs]
engines:
  verifier: margin
