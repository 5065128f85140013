#!/bin/sh
# timing.sh DIR: has OpenSTA check on DIR/routed.v what the proof of DIR/circuit.v rests on.
set -eu
cd "$1"
cat >timing.tcl <<END
read_liberty /usr/share/qflow/tech/osu018/osu018_stdcells.lib
read_verilog routed.v
link_design $(awk '$1 == "module" { print $2 }' circuit.v)
read_sdc constraints.sdc
read_spef routed.spef
set rubato_prelayout 0
source signoff.tcl
END
sta -no_splash -exit timing.tcl 2>&1 | tee timing.txt

# OpenSTA goes on after an error, and its exit status does not tell.
if grep -Eq '^(Error|Warning: .*routed\.spef)' timing.txt; then exit 1; fi
grep -q '^orderings: [0-9]* met, 0 violated, 0 not found$' timing.txt
