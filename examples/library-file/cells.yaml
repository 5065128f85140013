format: 1
name: plain
cells:
  - { name: INV, area: 2, function: "~A", delay: [1, 2] }
  - { name: NAND2, area: 4, function: "~(A & B)", delay: [1, 3] }
  - { name: NOR2, area: 4, function: "~(A | B)", rise: [2, 3], fall: [1, 2] }
  - { name: C2, area: 10, function: "A & B | Y & (A | B)", delay: [3, 5] }
  - { name: DELAY, area: 6, kind: delay, function: "A", delay: [6, 8] }
