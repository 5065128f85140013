format: 1
summary: Verify the circuit of --netlist, as it came back from layout, at every corner, and find its margin.
extends: verify
stages:
  netlist: { with: { strict: true } }
  signoff: { after: verify }
  orderings: { after: signoff, with: { forks: false } }
