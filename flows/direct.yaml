format: 1
summary: Synthesise a free-choice net from its structure and delays alone, and verify the equations.
extends: modular
stages:
  synthesis: { uses: direct }
