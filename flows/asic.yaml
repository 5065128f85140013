format: 1
summary: The flow map for a real process, with a reset, and only library cells within their limits.
extends: map
stages:
  techmap: { with: { reset: rst, release: true, cellsOnly: true } }
  release: { after: constraints, optionsFrom: verify, with: { cellsOnly: true, overloads: fail } }
  independence: { remove: true }
  orderings: { after: release, optionsFrom: constraints }
