# Settings for every run in this folder and below it.
out: out
cache: { maxMegabytes: 500 }
