format: 1
summary: The main flow, with a bill of materials in place of the usual output files.
extends: map
plugins: [./bill-of-materials.mjs]
