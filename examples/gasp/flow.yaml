format: 1
summary: Find gate delays under which the self-resetting pulses of a GasP FIFO are long enough and never fight.
extends: constrain
stages:
  netlist: { with: { delays: { "*": { rise: [2, 9], fall: [1, 9] } } } }
  constraints:
    with:
      # Every stage is laid out alike. The first and the last wire are state wires too.
      free:
        - { gate: "full*", shared: true }
        - { gate: "idle*", shared: true }
        - { gate: "fill*", shared: true }
        - { gate: "s*", shared: true }
        - { gate: first }
        - { gate: last }
