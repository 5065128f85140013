/**
 * The default verifier, which tries the others from the cheapest on: a short exact search, abstraction, stabilisation,
 * and the exact search with all the room that the caller gives it.
 *
 * Invariant: only a pass is taken from a conservative engine, so every failure and every limit is the exact engine's,
 * unless the caller says that alarms suffice.
 */
import type { StageContext } from 'rubato-eda';
import {
  DEFAULT_LIMITS,
  type Design,
  namesRead,
  type SearchOptions,
  type Verdict,
  type Verifier,
  type VerifyOptions,
} from 'rubato-eda/model';

/** These decide which engine answers, and how soon. None bears on whether a pass is right. */
const TUNING = {
  /** Most designs are settled by the exact engine within this, sooner than any other could start. */
  shortSearch: { maxStates: 3000, maxMegabytes: 20 },
  /** Stabilisation may end in a false alarm, so it gets only a part of the room that the exact search has. */
  stabilisation: { maxStates: 100_000, maxMegabytes: 100 },
  /** With fewer signals, each block with its surroundings is much of the whole design. */
  leastSignalsForAbstraction: 20,
  /** With more gates than this for each signal, a block is itself too large, and stabilisation goes first. */
  mostGatesPerSignal: 4,
} as const;

function limitedTo(options: VerifyOptions, limits: Required<Pick<SearchOptions, 'maxStates' | 'maxMegabytes'>>) {
  const { maxStates = DEFAULT_LIMITS.maxStates, maxMegabytes = DEFAULT_LIMITS.maxMegabytes } = options;
  return {
    ...options,
    maxStates: Math.min(maxStates, limits.maxStates),
    maxMegabytes: Math.min(maxMegabytes, limits.maxMegabytes),
  };
}

function isWorthDividing({ spec, netlist }: Design): boolean {
  const driven = spec.signals.filter(({ kind }) => kind !== 'input');
  // Inverters and padding add little to the states of a block.
  const gates = netlist?.gates.filter((gate) => namesRead(gate).length > 1) ?? [];
  const hasWideCones = gates.length > TUNING.mostGatesPerSignal * driven.length;
  return spec.signals.length >= TUNING.leastSignalsForAbstraction && !hasWideCones;
}

function hasInnerNets({ spec, netlist }: Design): boolean {
  const driven = spec.signals.filter(({ kind }) => kind !== 'input');
  return (netlist?.gates.length ?? 0) > driven.length;
}

export async function loadAutoVerifier(context: StageContext): Promise<Verifier> {
  const exact = await context.engine('verifier', 'exact');
  const abstraction = await context.engine('verifier', 'abstraction-only');
  const stabilisation = await context.engine('verifier', 'stabilisation');

  /** The verdict, if the design is small or the caller has chosen how to search it. */
  const beforeAbstraction = (design: Design, options: VerifyOptions): Verdict | undefined => {
    const { reduction = 'auto' } = options;
    if (reduction !== 'auto') return exact.verify(design, options);
    const verdict = exact.verify(design, { ...limitedTo(options, TUNING.shortSearch), reduction: 'none' });
    return verdict.status === 'limit' ? undefined : verdict;
  };

  const afterAbstraction = (design: Design, options: VerifyOptions, byBlocks?: Verdict): Verdict => {
    if (byBlocks?.status === 'pass') return byBlocks;
    if (hasInnerNets(design)) {
      const verdict = stabilisation.verify(design, limitedTo(options, TUNING.stabilisation));
      if (verdict.status === 'pass') return verdict;
    }
    const isUndivided = !byBlocks && design.spec.signals.length >= TUNING.leastSignalsForAbstraction;
    const late = isUndivided ? abstraction.verify(design, options) : undefined;
    return late?.status === 'pass' ? late : exact.verify(design, options);
  };

  return {
    verify(design, options = {}) {
      if (options.alarmsSuffice) return stabilisation.verify(design, limitedTo(options, TUNING.stabilisation));
      const early = beforeAbstraction(design, options);
      if (early) return early;
      if (!isWorthDividing(design)) return afterAbstraction(design, options);
      return afterAbstraction(design, options, abstraction.verify(design, options));
    },
    async verifyInParallel(design, options = {}) {
      const early = beforeAbstraction(design, options);
      if (early) return early;
      if (!isWorthDividing(design)) return afterAbstraction(design, options);
      const byBlocks = await (abstraction.verifyInParallel?.(design, options) ?? abstraction.verify(design, options));
      return afterAbstraction(design, options, byBlocks);
    },
  };
}
