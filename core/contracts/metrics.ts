// Metrics that more than one stage reports.

export const literalsMetric = {
  'synthesis.literals': { summary: 'Literals in all equations', unit: 'literals', better: 'lower' },
} as const;

export const verdictMetrics = {
  'verify.hazards': {
    summary: 'Hazards and shorts found in the circuit, under its assumptions',
    unit: 'nets',
    better: 'lower',
  },
  'verify.findings': { summary: 'All that was found wrong with it', unit: 'findings', better: 'lower' },
  'verify.states': { summary: 'States that the verifier visited', unit: 'states', better: 'neither' },
} as const;
