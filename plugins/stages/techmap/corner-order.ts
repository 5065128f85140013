// Verifies the mappings of one repair at every corner. A race that was lost at one corner is most often lost there again,
// and a pass costs far more than a failure, so the corner that failed last is tried first.
import { designsAtCorners, joinCorner } from 'rubato-eda';
import type { Design, Verdict } from 'rubato-eda/model';

export class CornerOrder {
  private lastFailed: string | undefined;

  verify(whole: Design, verify: (design: Design) => Verdict): Verdict {
    const rank = ({ corner }: { corner: string | undefined }): number => (corner === this.lastFailed ? 0 : 1);
    const [first, ...rest] = designsAtCorners(whole).sort((a, b) => rank(a) - rank(b));
    let verdict = joinCorner(undefined, verify(first.design), first.corner);
    for (const { corner, design } of rest)
      if (verdict.status === 'pass') verdict = joinCorner(verdict, verify(design), corner);
    if (verdict.status === 'fail') this.lastFailed = verdict.corner;
    return verdict;
  }
}
