format: 1
summary: The main flow on the library of this package.
extends: map
# Once the package is installed, name it instead: rubato-library-tiny.
plugins: [./index.js]
stages:
  library: { with: { use: tiny } }
