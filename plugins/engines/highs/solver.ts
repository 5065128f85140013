// Solves integer linear programs with HiGHS, which is loaded once for each process.
import { createRequire } from 'node:module';
import { formatProgram, type Solver } from 'rubato-eda/model';

interface Highs {
  solve(program: string, options: object): { Status: string; Columns: Record<string, { Primal?: number }> };
}

let loading: Promise<Highs> | undefined;

export async function loadSolver(): Promise<Solver> {
  const load: () => Promise<Highs> = createRequire(import.meta.url)('highs');
  loading ??= load();
  const highs = await loading;
  return {
    solve(program) {
      const { Status, Columns } = highs.solve(formatProgram(program), { output_flag: false, mip_rel_gap: 0 });
      if (Status !== 'Optimal') return { status: /infeasible/i.test(Status) ? 'infeasible' : 'unknown' };
      return {
        status: 'optimal',
        // Adding 0 turns -0 into 0.
        values: new Map(program.variables.map(({ name }) => [name, Math.round(Columns[name]?.Primal ?? 0) + 0])),
      };
    },
  };
}
