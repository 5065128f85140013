// The part of signoff.tcl that checks what the timer's delays rest on: the wires from layout, and the library's limits.
export const ELECTRICAL = `
# The pins that drive some other pin.
proc rubato::driving_pins {} {
  set pins {}
  foreach load [concat $::rubato::cell_pins {*}[dict values $::rubato::ports]] {
    foreach edge [edges_into $load] {
      if {[$edge role] eq "wire"} {dict set pins [$edge from_pin] {}}
    }
  }
  dict keys $pins
}

proc rubato::net_at {pin} {
  if {[$pin is_top_level_port]} {return [[$pin term] net]}
  $pin net
}

# Where the timer has the wire of a cell's output from: sdf, spef or none. A tie cell has no arc, and gives nothing.
proc rubato::annotation_of {pin} {
  set found {}
  foreach edge [edges_into $pin] {
    foreach arc [drain [$edge timing_arc_iterator]] {
      if {[$edge delay_annotated $arc [sta::cmd_corner] max]} {return sdf}
      if {[regexp {C2=} [sta::report_delay_calc_cmd $edge $arc [sta::cmd_corner] max 3]]} {return spef}
      set found none
    }
  }
  return $found
}

# Without parasitics the timer gives a net the library's estimate for its fan-out, and only that figure tells them apart.
proc rubato::is_estimated {net} {
  set picofarads [expr {1e12 * [$net wire_capacitance rise [sta::cmd_corner] max]}]
  foreach estimate $::rubato::estimates {
    if {abs($picofarads - $estimate) < 1e-4 * $estimate} {return 1}
  }
  return 0
}

# Sorts the nets into those that have parasitics or SDF, and those that have not.
proc rubato::find_wires {} {
  variable wired {} bare {}
  set kinds {}
  set inputs {}
  set outputs {}
  foreach pin [driving_pins] {lappend [expr {[$pin is_top_level_port] ? "inputs" : "outputs"}] $pin}
  # The load on an output port hides its estimate, so the inputs say whether any file was read.
  set is_unread [expr {$inputs ne ""}]
  foreach pin $inputs {set is_unread [expr {$is_unread && [is_estimated [net_at $pin]]}]}
  foreach pin $outputs {
    set kind [annotation_of $pin]
    if {$kind eq "spef" && ($is_unread || [is_estimated [net_at $pin]])} {set kind none}
    if {$kind eq ""} continue
    lappend kinds $kind
    lappend [expr {$kind eq "none" ? "bare" : "wired"}] [name_of [net_at $pin]]
  }
  foreach pin $inputs {
    set net [net_at $pin]
    set has_wire [expr {"sdf" in $kinds || ("spef" in $kinds && ![is_estimated $net] && [$net wire_capacitance rise [sta::cmd_corner] max] > 0)}]
    lappend [expr {$has_wire ? "wired" : "bare"}] [name_of $net]
  }
}

proc rubato::has_other_instances {} {
  dict for {net name} $::rubato::instances {
    if {![catch {source_of $net} pin] && [name_of [$pin instance]] ne $name} {return 1}
  }
  return 0
}

proc rubato::check_wires {} {
  variable wired
  variable bare
  if {$bare eq "" || [setting rubato_prelayout [expr {$wired eq "" && ![has_other_instances]}] 1]} {return met}
  if {$wired ne ""} {error "these nets have no parasitics and no SDF: [join [lsort $bare] {, }]"}
  error "no net has parasitics or SDF; see the messages of read_spef, or before layout set rubato_prelayout 1"
}

proc rubato::check_slews {} {
  set names {}
  foreach pin [sta::pin_slew_limit_violations [sta::cmd_corner] max] {lappend names [name_of $pin]}
  if {$names eq ""} {return met}
  list violated "the edges at these pins are too slow: [join [lsort $names] {, }]"
}

proc rubato::check_capacitance {pin} {
  set cell [[$pin instance] liberty_cell]
  if {$cell eq "NULL" || ![dict exists $::rubato::limits [get_name $cell] [$pin port_name]]} {return met}
  set limit [dict get $::rubato::limits [get_name $cell] [$pin port_name]]
  set load 0
  foreach direction {rise fall} {
    set load [expr {max($load, 1e12 * [[$pin net] capacitance $direction [sta::cmd_corner] max])}]
  }
  if {$load <= $limit} {return met}
  list violated [format "it drives %.4f pF, and may drive %.4f" $load $limit]
}

proc rubato::judge_electrical {} {
  set results [list [judge "the wires" check_wires] [judge max_transition check_slews]]
  foreach pin [concat {*}[dict values $::rubato::drivers]] {
    lappend results [judge "max_capacitance of [name_of $pin]" check_capacitance $pin]
  }
  lsearch -all -inline -exact -not -index 1 $results met
}
`;
