// A brute-force second opinion in integer time, which is exact for closed bounds. It imports nothing from the product.
export { exploreNet, readGraph } from './explore-net.js';
export { withOtherDelays } from './other-delays.js';
export { randomDesign } from './random-designs.js';
export { randomNet } from './random-nets.js';
export { randomHierarchy, randomPhases, randomWideDesign, stateGraphOf, withWaitingDummies } from './random-shapes.js';
export { randomWait } from './random-waits.js';
export { replay } from './replay.js';
export { findingKey } from './search.js';
export { verifyDesign } from './verify-design.js';
