format: 1
summary: Synthesis that keeps state signals out of the equation of `done`.
extends: synth
plugins: [./spare-done.mjs]
stages:
  csc: { with: { cost: spare-done } }
