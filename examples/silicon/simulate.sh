#!/bin/sh
# simulate.sh DIR: runs Rubato's testbench on DIR/routed.v, with the Verilog models that come with osu018.
set -eu
cd "$1"
iverilog -gspecify -Ttyp -DOTHER_MODELS -o routed.vvp testbench.v routed.v /usr/share/qflow/tech/osu018/osu018_stdcells.v
for seed in 1 2 3; do
  vvp -n routed.vvp +seed=$seed
done
