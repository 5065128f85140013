format: 1
summary: Synthesise each output from a small part of the net, and verify the equations.
aliases:
  explore.timing: synthesis.timing
stages:
  parse:
  synthesis: { uses: modular }
  verify: { uses: verify-logic }
  emit: { uses: emit-logic }
