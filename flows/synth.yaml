format: 1
summary: Solve state coding, synthesise equations and verify them.
stages:
  parse:
  explore: { with: { maxMegabytes: 1500 } }
  csc:
  synthesis:
  verify: { uses: verify-logic }
  emit: { uses: emit-logic }
