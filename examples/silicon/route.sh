#!/bin/sh
# route.sh DIR: places and routes DIR/circuit.v with qflow, and leaves routed.v, .spef, .def and .sp beside it.
set -eu
cells=/usr/share/qflow/tech/osu018/osu018_stdcells
cd "$1"
top=$(awk '$1 == "module" { print $2 }' circuit.v)

project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT
mkdir "$project/source" "$project/synthesis" "$project/layout"
cp circuit.v "$project/source/$top.v"

# By default qflow puts a buffer on each output and resizes gates. Either changes the races that were verified.
cat >"$project/project_vars.sh" <<END
set nobuffers = 1
set nofanout = 1
END

qflow synthesize place route --tech osu018 --project "$project" "$top"
if ! grep -q 'No failed routes' "$project/log/route.log"; then
  echo "some nets of $top are not routed"
  exit 1
fi

# qflow lists the filler cells on some runs and not on others. They connect to nothing.
grep -v '^FILL ' "$project/synthesis/$top.rtlnopwr.v" >routed.v
grep -v '^XFILL' "$project/synthesis/$top.spc" >routed.sp
cp "$project/layout/$top.def" routed.def

/usr/lib/qflow/bin/rc2dly -r "$project/layout/$top.rc" -l "$cells.lib" -d "$project/wires.spef"

# rc2dly writes pF under a header that says fF, and names the nodes inside a net as no timer reads them.
# Its date and its folder would make each run's file differ.
sed -E \
  -e 's/^\*C_UNIT .*/*C_UNIT 1 PF/' \
  -e '/^\*CAP/,/^\*END/ s| ([0-9]+)_([0-9]+)| *\1/\2|g' \
  -e 's/^\*DATE .*/*DATE ""/' \
  -e "s/^\*DESIGN .*/*DESIGN \"$top\"/" \
  "$project/wires.spef" >routed.spef
