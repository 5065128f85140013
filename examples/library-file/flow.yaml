format: 1
summary: The main flow on a library that is a file.
extends: map
stages:
  library: { with: { use: cells.yaml } }
