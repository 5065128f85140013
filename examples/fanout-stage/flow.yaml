format: 1
summary: The main flow, with a limit on fan-out.
extends: map
plugins: [./fanout.mjs]
stages:
  fanout: { after: techmap, with: { warnAbove: 2 } }
require:
  fanout.max: { max: 6 }
