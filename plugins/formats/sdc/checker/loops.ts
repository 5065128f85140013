// The part of signoff.tcl that makes the timer compute every arc of a circuit with loops. OpenSTA gives no delay to an
// arc that is cut, and leaves it out of the slews. So wires are cut instead, which keep their delays, and the slews are
// carried across the cuts until they settle.
export const LOOPS = `
# A wire slows an edge by at most this many times its own delay: ln 9 / ln 2, for one resistance and one capacitance.
set rubato::slew_per_delay 3.17
# In seconds. Slews settle within some tens of rounds, unless the tables let a loop slow its own edges without end.
set rubato::slew_tolerance 1e-15
set rubato::most_rounds 200

# Runs a command, and notes the one that takes it back.
proc rubato::change {command undo} {
  uplevel #0 $command
  set ::rubato::undo [linsert $::rubato::undo 0 $undo]
}

proc rubato::enable_arcs {} {
  foreach name {::sta_preset_clear_arcs_enabled ::sta_cond_default_arcs_enabled} {
    change [list set $name 1] [list set $name [set $name]]
  }
  foreach pin $::rubato::cell_pins {
    foreach edge [edges_into $pin] {
      if {[$edge role] eq "wire" || ![$edge is_disabled_constraint]} continue
      set arc [list -from [[$edge from_pin] port_name] -to [$pin port_name] [$pin instance]]
      change [list unset_disable_timing {*}$arc] [list set_disable_timing {*}$arc]
    }
  }
}

# The timer does not wait for the slew at the data pin of a latch, so that wire is cut like one in a loop.
proc rubato::cut_wires {} {
  variable cuts {}
  while 1 {
    sta::find_delays
    set found {}
    foreach pin $::rubato::cell_pins {
      foreach edge [edges_into $pin] {
        if {![$edge is_disabled_loop] && [$edge role] ne "Latch D to Q"} continue
        set load [expr {[$edge role] eq "wire" ? $pin : [$edge from_pin]}]
        if {![catch {wire_into $load} wire] && $wire ni $cuts && $wire ni $found} {lappend found $wire}
      }
    }
    if {$found eq ""} return
    foreach wire $found {change [list sta::disable_edge $wire] [list sta::unset_disable_edge $wire]}
    lappend cuts {*}$found
  }
}

proc rubato::has_annotated_delays {} {
  foreach pin $::rubato::cell_pins {
    foreach edge [edges_into $pin] {
      foreach arc [drain [$edge timing_arc_iterator]] {
        foreach end {min max} {
          if {[$edge delay_annotated $arc [sta::cmd_corner] $end]} {return 1}
        }
      }
    }
  }
  return 0
}

proc rubato::settle_slews {} {
  variable cuts
  for {set round 0} {$round < $::rubato::most_rounds} {incr round} {
    sta::find_delays
    set moved {}
    foreach wire $cuts {
      foreach direction {rise fall} {
        lassign [hull [[$wire from] slews $direction]] least most
        set delay [expr {1e-9 * [lindex [hull [arc_times $wire $direction]] 1]}]
        set most [expr {$most + $::rubato::slew_per_delay * max(0, $delay)}]
        if {[sta::operating_condition_analysis_type] eq "single"} {set least $most}
        foreach end {min max} slew [list $least $most] present [hull [[$wire to] slews $direction]] {
          if {abs($slew - $present) > $::rubato::slew_tolerance} {dict set moved [list [$wire to_pin] $direction $end] $slew}
        }
      }
    }
    if {$moved eq ""} return
    dict for {key slew} $moved {
      lassign $key pin direction end
      set_assigned_transition -$direction -$end [sta::time_sta_ui $slew] $pin
    }
  }
  error "the slews round the loops do not settle"
}

# With parasitics, OpenSTA may give a net its least load in both analyses. So the greatest delays are first taken alone.
proc rubato::keep_greatest_delays {} {
  # An assigned slew holds in that analysis only if it was assigned in the other before.
  sta::set_analysis_type_cmd on_chip_variation
  foreach wire $::rubato::cuts {set_assigned_transition 0 [$wire to_pin]}
  sta::set_analysis_type_cmd single
  settle_slews
  foreach pin [concat $::rubato::cell_pins {*}[dict values $::rubato::ports]] {
    foreach edge [edges_into $pin] {
      foreach arc [drain [$edge timing_arc_iterator]] {dict set ::rubato::greatest $edge $arc [$edge arc_delays $arc]}
    }
  }
}

proc rubato::compute_delays {} {
  variable greatest {}
  set type [sta::operating_condition_analysis_type]
  enable_arcs
  cut_wires
  # The delays of an SDF file would outlast neither another type of analysis nor the removal of the assigned slews.
  if {![has_annotated_delays]} {
    change {} [list sta::set_analysis_type_cmd $type]
    change {} sta::remove_delay_slew_annotations
    keep_greatest_delays
    sta::set_analysis_type_cmd on_chip_variation
  } elseif {$type ne "on_chip_variation"} {
    error "an SDF file must be read for on_chip_variation, after the SDC"
  }
  settle_slews
}
`;
