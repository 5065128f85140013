// node end-tree.js PID: what is run for a tethered process when the one that started it is gone.
import { endTree } from './tree.ts';

const pid = Number(process.argv[2]);
// Every process descends from 1, and 0 names this one's own group.
if (Number.isInteger(pid) && pid > 1) await endTree(pid);
