format: 1
summary: Area against cycle period, for each objective under both models. The picture is in index.html.
extends: map
stages:
  parse: { with: { inputDelay: [3, 6] } }
  library: { with: { use: cells.yaml } }
matrix:
  techmap.objective: [area, delay, period]
  techmap.model: [timed, speed-independent]
best: techmap.period
