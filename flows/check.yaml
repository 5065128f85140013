format: 1
summary: Explore the specification, and check safety, consistency, deadlock and persistence.
stages:
  parse:
  explore: { with: { edgesUpTo: 100000, foresight: true, symbolic: verdict } }
