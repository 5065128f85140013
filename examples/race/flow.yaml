format: 1
summary: Choose the delays of both gates, each within 5 to 50 and with a spread of 2 to 30.
extends: constrain
stages:
  constraints: { with: { free: [{ gate: "*", within: [5, 50], width: [2, 30] }] } }
