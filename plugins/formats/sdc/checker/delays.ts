// The part of signoff.tcl that reads delays from the timer. Each is a range in ns, and one that is unknown is an error.
export const DELAYS = `
# The fraction of a load that rounding may lose.
set rubato::load_tolerance 1e-3

proc rubato::hull {times} {list [tcl::mathfunc::min {*}$times] [tcl::mathfunc::max {*}$times]}

proc rubato::add {a b} {list [expr {[lindex $a 0] + [lindex $b 0]}] [expr {[lindex $a 1] + [lindex $b 1]}]}

proc rubato::arcs_of {edge direction} {
  set arcs {}
  foreach arc [drain [$edge timing_arc_iterator]] {
    if {[$arc to_trans_name] eq $direction} {lappend arcs $arc}
  }
  return $arcs
}

proc rubato::times_of {edge arc} {
  set times {}
  set delays [$edge arc_delays $arc]
  if {[dict exists $::rubato::greatest $edge $arc]} {lappend delays {*}[dict get $::rubato::greatest $edge $arc]}
  foreach seconds $delays {lappend times [expr {$seconds * 1e9}]}
  return $times
}

proc rubato::arc_times {edge direction} {
  set times {}
  foreach arc [arcs_of $edge $direction] {lappend times {*}[times_of $edge $arc]}
  return $times
}

proc rubato::widen {range} {
  lassign $range least most
  list [expr {$least - $::rubato::spread * abs($least)}] [expr {$most + $::rubato::spread * abs($most)}]
}

# What the pins and ports that a cell drives load it with, in the timer's unit.
proc rubato::pin_load {vertex direction end} {
  set farads 0
  foreach wire [drain [$vertex out_edge_iterator]] {
    if {[$wire role] ne "wire"} continue
    set load [$wire to_pin]
    if {[$load is_top_level_port]} {
      set farads [expr {$farads + [sta::port_ext_pin_cap [$load port] $direction $end]}]
    } elseif {[$load liberty_port] ne "NULL"} {
      set farads [expr {$farads + [[$load liberty_port] capacitance $direction $end]}]
    }
  }
  sta::capacitance_sta_ui $farads
}

# The timer's model of a net with parasitics must hold the load of its pins, at both ends of their range.
proc rubato::check_load {edge arc} {
  set driver [$edge to_pin]
  if {[dict exists $::rubato::loaded $driver]} return
  foreach end {min max} {
    set report [sta::report_delay_calc_cmd $edge $arc [sta::cmd_corner] $end 9]
    if {![regexp {C2=([-0-9.]+) +Rpi=[^ ]+ +C1=([-0-9.]+)} $report -> near far]} return
    set pins [pin_load [$edge to] [$arc to_trans_name] $end]
    set wire($end) [expr {$near + $far - $pins}]
  }
  set tolerance [expr {$::rubato::load_tolerance * ($near + $far + $pins)}]
  if {min($wire(min), $wire(max)) < -$tolerance} {
    error "the parasitics of [name_of $driver] do not reach its readers; see the warnings of read_spef"
  }
  if {$wire(min) > $wire(max) + $tolerance} {
    error "the parasitics of [name_of $driver] are reduced for one load; read them without -reduce_to"
  }
  dict set ::rubato::loaded $driver {}
}

# An arc that is off has a stale delay, and one that is exactly 0 was never computed, here or by the writer of an SDF file.
proc rubato::cell_delay {edge arc} {
  set name "the arc from [name_of [$edge from_pin]] to [[$edge to_pin] port_name]"
  set reason [sta::edge_disable_reason $edge]
  if {$reason ne ""} {error "$name is off ($reason)"}
  set range [hull [times_of $edge $arc]]
  if {[lindex $range 0] == 0 || [lindex $range 1] == 0} {error "$name has no delay"}
  check_load $edge $arc
  widen $range
}

proc rubato::wire_delay {load direction} {
  set wire [wire_into $load]
  set reason [sta::edge_disable_reason $wire]
  if {$reason ne "" && $wire ni $::rubato::cuts} {error "the wire to [name_of $load] is off ($reason)"}
  widen [hull [arc_times $wire $direction]]
}

# From the source of a net to one of its loads, through any buffers that were added.
proc rubato::branch_delay {net load direction} {
  set total [wire_delay $load $direction]
  foreach buffer [buffers_between $net $load] {
    set times {}
    foreach edge [edges_into $buffer] {
      foreach arc [arcs_of $edge $direction] {lappend times {*}[cell_delay $edge $arc]}
    }
    if {$times eq ""} {error "the buffer [name_of $buffer] has no delay"}
    set total [add [add $total [hull $times]] [wire_delay [buffer_input $buffer] $direction]]
  }
  return $total
}

proc rubato::longest_branch {net loads direction} {
  set times 0
  foreach load $loads {lappend times {*}[branch_delay $net $load $direction]}
  lindex [hull $times] 1
}

# The times from the sources of a gate's inputs to an edge of a pin of its cell. An arc may start at another output.
proc rubato::times_into {pin direction nets passed} {
  set tied [expr {"0" in [dict values $nets] || "1" in [dict values $nets]}]
  set times {}
  foreach edge [edges_into $pin] {
    set from [$edge from_pin]
    if {$from in $passed || ($tied && [$edge is_disabled_constant])} continue
    foreach arc [arcs_of $edge $direction] {
      set cause [$arc from_trans_name]
      if {[dict exists $nets $from]} {
        set before [branch_delay [dict get $nets $from] $from $cause]
      } else {
        set before [times_into $from $cause $nets [list $pin {*}$passed]]
      }
      if {$before ne ""} {lappend times {*}[add [hull $before] [cell_delay $edge $arc]]}
    }
  }
  return $times
}

# The net on each input pin of a gate, once each is seen to be wired as it was verified, and to have an arc.
proc rubato::checked_inputs {gate} {
  set upstream [list [source_of $gate]]
  for {set at 0} {$at < [llength $upstream]} {incr at} {
    foreach edge [edges_into [lindex $upstream $at]] {
      if {[$edge role] ne "wire" && [$edge from_pin] ni $upstream} {lappend upstream [$edge from_pin]}
    }
  }
  set nets {}
  foreach {name net read} [lindex [dict get $::rubato::gates $gate] 2] {
    set pin [input_pin $gate $name]
    dict set nets $pin $net
    set value [sta::pin_sim_logic_value $pin]
    if {$net in {0 1}} {
      if {$value ne $net} {error "[name_of $pin] is not tied to $net"}
      continue
    }
    buffers_between $net $pin
    if {$value in {0 1}} {error "[name_of $pin] is held at $value"}
    if {$read && $pin ni $upstream} {error "[name_of $pin] has no arc"}
  }
  return $nets
}

proc rubato::gate_delay {net direction} {
  variable measured
  if {[dict exists $measured $net $direction]} {return [dict get $measured $net $direction]}
  if {[dict exists $::rubato::wires $net]} {
    # The gates that read a wire have its delay already, so it adds nothing to a slow path.
    set stem [dict get $::rubato::wires $net]
    return [list 0 [longest_branch $stem [loads_of $stem] $direction]]
  }
  if {[dict exists $::rubato::inputs $net]} {error "the input $net has no bounds"}
  set times [times_into [source_of $net] $direction [checked_inputs $net] {}]
  if {$times eq ""} {error "no arc makes $net $direction"}
  dict set measured $net $direction [hull $times]
  hull $times
}

# An input may wait for any output to reach its port, and is known to wait only for the edge before it on the path.
proc rubato::wires_to_environment {previous} {
  set most 0
  dict for {port net} $::rubato::outputs {
    if {$net in {0 1}} continue
    foreach direction {rise fall} {set most [expr {max($most, [longest_branch $net [list [port_pin $port]] $direction])}]}
  }
  lassign [split_edge $previous] net direction
  set times {}
  foreach port [loads_in $net {}] {lappend times {*}[branch_delay $net $port $direction]}
  list [expr {$times eq "" ? 0 : [lindex [hull $times] 0]}] $most
}

proc rubato::split_edge {edge} {
  if {$edge eq "start"} return
  list [string range $edge 0 end-1] [expr {[string index $edge end] eq "+" ? "rise" : "fall"}]
}

proc rubato::stem_of {net} {
  if {[dict exists $::rubato::wires $net]} {return [dict get $::rubato::wires $net]}
  return $net
}

proc rubato::step_delay {previous edge inputs} {
  lassign [split_edge $edge] net direction
  if {![dict exists $inputs $edge]} {return [gate_delay $net $direction]}
  source_of $net
  lassign [dict get $inputs $edge] lower upper
  lassign [wires_to_environment $previous] least most
  # The bounds may count from the driver of the output or from its port. This holds for both.
  list [expr {max($lower, $least + $::rubato::response)}] [expr {max($upper, $::rubato::response) + $most}]
}

# A fast path has ended when each of its edges has reached all its readers.
proc rubato::latest_end {previous path inputs} {
  set time 0
  set end 0
  foreach edge $path {
    lassign [split_edge $edge] net direction
    set time [expr {$time + [lindex [step_delay $previous $edge $inputs] 1]}]
    set end [expr {max($end, $time + [longest_branch $net [loads_of $net] $direction])}]
    set previous $edge
  }
  return $end
}

proc rubato::path_delay {previous path inputs} {
  set total {0 0}
  foreach edge $path {
    set total [add $total [step_delay $previous $edge $inputs]]
    set previous $edge
  }
  return $total
}
`;
