format: 1
summary: Solve state coding, synthesise equations and verify them.
stages:
  parse:
  explore: { with: { maxMegabytes: 1000, foresight: true, symbolic: faults } }
  csc:
  synthesis:
  modular: { insteadOf: [explore, csc, synthesis], rerunsFrom: csc }
  verify: { uses: verify-logic }
  emit: { uses: emit-logic }
