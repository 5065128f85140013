# Each gate in a small, slow version and in a large, fast one.
format: 1
name: two-speeds
cells:
  - { name: INV, function: "~A", area: 2, delay: [2, 3] }
  - { name: INV_FAST, function: "~A", area: 4, delay: [1, 1.5] }
  - { name: NAND2, function: "~(A & B)", area: 4, delay: [3, 4] }
  - { name: NAND2_FAST, function: "~(A & B)", area: 8, delay: [1.5, 2] }
  - { name: NOR2, function: "~(A | B)", area: 4, delay: [3, 4] }
  - { name: NOR2_FAST, function: "~(A | B)", area: 8, delay: [1.5, 2] }
  - { name: NOR3, function: "~(A | B | C)", area: 6, delay: [4, 5] }
  - { name: NOR3_FAST, function: "~(A | B | C)", area: 12, delay: [2, 2.5] }
  - { name: AND2, function: "A & B", area: 6, delay: [4, 5] }
  - { name: AND2_FAST, function: "A & B", area: 12, delay: [2, 2.5] }
  - { name: AOI21, function: "~(A & B | C)", area: 6, delay: [4, 5] }
  - { name: AOI21_FAST, function: "~(A & B | C)", area: 12, delay: [2, 2.5] }
  - { name: OAI21, function: "~((A | B) & C)", area: 6, delay: [4, 5] }
  - { name: OAI21_FAST, function: "~((A | B) & C)", area: 12, delay: [2, 2.5] }
  - { name: AO21, function: "A & B | C", area: 8, delay: [5, 6] }
  - { name: AO21_FAST, function: "A & B | C", area: 16, delay: [2.5, 3] }
