/**
 * Mapping for the shortest cycle period: several placements of the state signals are mapped in several ways, each
 * netlist is simulated, and the fastest is refined.
 *
 * Invariant: the mapping for area is among the candidates, and only one that verifies can take its place.
 */
import type { Diagnostic, Rerun, StageContext, StageResult } from 'rubato-eda';
import { type Bounds, fingerprint, type Library, type Net, type Subject, withoutDelays } from 'rubato-eda/model';
import type { Approach, Mapped, Mapper } from '../mapped.ts';
import { findPatterns } from '../patterns.ts';
import { withOutputDelay } from '../strategies.ts';
import { TUNING } from '../tuning.ts';
import { hasteOf } from './pace.ts';
import { type Judge, refine } from './refine.ts';
import { CODINGS, HURRY, QUICK, RANKING } from './tuning.ts';

export interface PeriodRequest extends Judge {
  readonly spec: Net;
  readonly library: Library;
  /** Absent if the netlist must be speed-independent. */
  readonly mapTimed?: Mapper;
  readonly mapIndependent: Mapper;
  /** Whether a netlist that counts on a slow environment is as good as one that does not. */
  readonly assumesFreely: boolean;
  readonly rerun: StageContext['rerun'];
}

interface Design {
  readonly title: string;
  readonly subject: Subject;
  readonly rerun?: Rerun;
  readonly countsOnDelays?: boolean;
}

interface Candidate {
  readonly title: string;
  readonly mapped: Mapped;
  readonly period: number;
}

/** The distinct designs that other placements of the state signals give. */
async function recodings({ rerun, mapTimed }: PeriodRequest, [least, most]: Bounds): Promise<Design[]> {
  const designs = new Map<string, Design>();
  const limits = TUNING.resynthesisLimits;
  for (const { title, cost, levels } of mapTimed && most < Infinity ? CODINGS.timed : CODINGS.untimed) {
    const timed = (net: Net): Net => (levels ? withOutputDelay(net, [least, levels * most]) : withoutDelays(net));
    const made = await rerun({
      change: ({ net }) => ({ net: net && timed(net) }),
      defaults: { explore: limits, csc: { ...limits, ...(cost && { cost }) } },
    });
    const subject = made?.status === 'pass' ? made.artifacts.subject : undefined;
    if (subject && !designs.has(fingerprint(subject.net)))
      designs.set(fingerprint(subject.net), { title, subject, rerun: made, countsOnDelays: levels !== undefined });
  }
  return [...designs.values()];
}

class Portfolio {
  readonly candidates: Candidate[] = [];
  private readonly request: PeriodRequest;

  constructor(request: PeriodRequest) {
    this.request = request;
  }

  async add(design: Design, way: string, map: Mapper, approach: Partial<Approach>): Promise<Mapped | StageResult> {
    const { subject, rerun } = design;
    const result = await map({ subject, objective: 'area', rerun: async () => undefined, ...approach });
    if (!('mapping' in result)) return result;
    const mapped = { ...result, rerun: result.rerun ?? rerun };
    const period = this.request.cycleOf(mapped.mapping)?.period;
    if (period !== undefined) this.candidates.push({ title: `${design.title}, ${way}`, mapped, period });
    return mapped;
  }

  /** The smallest among the fastest that verify. Overloads, and then assumptions, count for more than the period. */
  best(): Candidate | undefined {
    const { assumesFreely, overloadsIn, passes } = this.request;
    const flawOf = ({ mapped: { mapping } }: Candidate): number =>
      (overloadsIn(mapping) > 0 ? 2 : 0) + (!assumesFreely && mapping.netlist.environment.length > 0 ? 1 : 0);
    const ranked = this.candidates.toSorted((a, b) => flawOf(a) - flawOf(b) || a.period - b.period);
    const fastest = ranked.find(({ mapped }) => passes(mapped.mapping));
    if (!fastest) return undefined;
    return ranked
      .slice(ranked.indexOf(fastest))
      .filter((each) => flawOf(each) === flawOf(fastest) && each.period <= fastest.period * (1 + RANKING.noise))
      .sort((a, b) => a.mapped.mapping.area - b.mapped.mapping.area)
      .find((each) => each === fastest || passes(each.mapped.mapping));
  }
}

function report(candidates: readonly Candidate[], chosen: Candidate, critical: readonly string[]): Diagnostic {
  const describe = ({ title, mapped, period }: Candidate): string =>
    `${title}: area ${mapped.mapping.area}, period ${Number(period.toPrecision(4))}`;
  return {
    severity: 'info',
    code: 'techmap.fastest',
    message: `the fastest of ${candidates.length} mappings that verifies is ${describe(chosen)}`,
    notes: [`on its critical cycles: ${critical.join(', ') || 'no gate'}`, ...candidates.map(describe)],
  };
}

export async function mapForPeriod(subject: Subject, request: PeriodRequest): Promise<Mapped | StageResult> {
  const { spec, library, mapTimed, mapIndependent, rerun } = request;
  const portfolio = new Portfolio(request);
  const own = { title: "the flow's coding", subject };
  const usual = await portfolio.add(own, 'for area', mapTimed ?? mapIndependent, { rerun });
  const fastCovers = { objective: 'delay', attempts: QUICK.attempts } as const;
  if (mapTimed) await portfolio.add(own, 'fast covers', mapTimed, fastCovers);
  const { inverter } = findPatterns(library, Infinity, 'area');
  const recoded = inverter && subject.graph ? await recodings(request, inverter.delay) : [];
  for (const design of recoded) {
    if (mapTimed && design.countsOnDelays) await portfolio.add(design, 'fast covers', mapTimed, fastCovers);
    else if (inverter && design.subject.graph) {
      const haste = hasteOf(spec, inverter.cell, HURRY);
      await portfolio.add(design, 'single cells', mapIndependent, { haste, ...QUICK });
    }
  }
  const best = portfolio.best();
  if (!best) return usual;
  const mapping = refine(best.mapped.mapping, library, request);
  const { period, critical } = request.cycleOf(mapping) ?? { period: best.period, critical: [] };
  const title = mapping === best.mapped.mapping ? best.title : `${best.title}, with other strengths or pins`;
  const mapped = { ...best.mapped, mapping };
  const diagnostic = report(portfolio.candidates, { title, mapped, period }, critical);
  return { ...mapped, diagnostics: [...(mapped.diagnostics ?? []), diagnostic] };
}
