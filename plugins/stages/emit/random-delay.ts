/** A Verilog function that draws a delay from `seed`. An upper bound below zero stands for none: the range is then `span` longer than the lower bound. */
export const pickFunction = (
  span: number,
): string => `  // Half of all delays lie next to an end of the range, where races are lost.
  function real pick(input real least, input real most);
    real share;
    begin
      share = $dist_uniform(seed, 1, 999999) / 1.0e6;
      case ($dist_uniform(seed, 0, 3))
        0: share = share / 100;
        1: share = 1 - share / 100;
      endcase
      pick = least + share * (most < 0 ? least + ${span} : most - least);
    end
  endfunction`;
