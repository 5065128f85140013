// The part of signoff.tcl that gives the verdicts. Whatever goes wrong counts as not found, and never as met.
export const CHECKS = `
# In ns. The timer computes in single precision, so a delay that lies on its bound may seem this far beyond it.
set rubato::precision 1e-6

# Each check gives a verdict and the figures behind it.
proc rubato::compare {fast slow {may_tie 0}} {
  set slack [expr {$slow - $fast}]
  set verdict [expr {$slack > 0 || ($may_tie && $slack == 0) ? "met" : "violated"}]
  list $verdict [format "slack %.4f ns (%.4f before %.4f)" $slack $fast $slow]
}

proc rubato::find_origin {from} {
  if {$from ne "start"} {source_of [stem_of [lindex [split_edge $from] 0]]}
}

proc rubato::check_ordering {from fast slow inputs} {
  find_origin $from
  compare [latest_end $from $fast $inputs] [lindex [path_delay $from $slow $inputs] 0]
}

# The fast path leads to an edge, which the branch to one reader then carries.
proc rubato::check_fork {from fast slow inputs edge reader} {
  find_origin $from
  lassign [split_edge $edge] net direction
  set net [stem_of $net]
  set loads [loads_in $net $reader]
  if {$loads eq ""} {error "$net has no such branch"}
  set arrival [expr {[lindex [path_delay $from $fast $inputs] 1] + [longest_branch $net $loads $direction]}]
  # A lone branch need only be no slower than the slow path.
  lassign [compare $arrival [lindex [path_delay $from $slow $inputs] 0] [expr {$fast eq ""}]] verdict figures
  set first [lindex $slow 0]
  if {$verdict ne "met" && [dict exists $inputs $first] && [lindex [dict get $inputs $first] 0] == 0} {
    append figures "; the specification lets $first come at once, so give it a lower bound or set rubato_response"
  }
  list $verdict $figures
}

proc rubato::check_bounds {net rise fall} {
  set slacks {}
  set figures {}
  foreach direction {rise fall} range [list $rise $fall] {
    lassign $range lower upper
    lassign [gate_delay $net $direction] least most
    set most [expr {$most + [longest_branch $net [loads_in $net {}] $direction]}]
    lappend slacks [expr {$upper - $most}]
    if {$lower > 0} {lappend slacks [expr {$least - $lower}]}
    lappend figures [format "%s %.4f to %.4f in %.4f to %.4f" $direction $least $most $lower $upper]
  }
  set slack [lindex [hull $slacks] 0]
  set verdict [expr {$slack > -$::rubato::precision ? "met" : "violated"}]
  list $verdict [format "slack %.4f ns (%s)" $slack [join $figures {, }]]
}

proc rubato::check_gate {net} {
  foreach direction {rise fall} {gate_delay $net $direction}
  list met
}

proc rubato::check_port {port net} {
  if {$net ni {0 1}} {
    foreach direction {rise fall} {branch_delay $net [port_pin $port] $direction}
  } elseif {[sta::pin_sim_logic_value [port_pin $port]] ne $net} {
    error "$port is not tied to $net"
  }
  list met
}

proc rubato::check_isochronic {net} {
  set ways {}
  foreach load [loads_of $net] {dict set ways [buffers_between $net $load] {}}
  expr {[dict size $ways] > 1 ? {violated {a buffer was added to some of its branches}} : {met}}
}

# Gives the title, the verdict and its reason.
proc rubato::judge {title args} {
  if {$::rubato::failure ne ""} {return [list $title "not found" $::rubato::failure]}
  if {[catch $args result]} {return [list $title "not found" $result]}
  list $title {*}$result
}

proc rubato::judge_races {} {
  set results {}
  foreach race $::rubato::races {
    lassign $race kind from fast slow inputs edge reader
    if {$kind eq "fork" && $reader eq ""} {set reader "the port"}
    if {$kind eq "fork"} {lappend fast "the branch of $edge to $reader"}
    lappend results [judge "from $from: [join $fast] before [join $slow]" check_$kind {*}[lrange $race 1 end]]
  }
  return $results
}

# Each corner has a proof of its own, so it is enough that all gates keep to the bounds of one.
proc rubato::judge_bounds {} {
  set best {}
  set fewest Inf
  dict for {corner gates} $::rubato::bounds {
    set results {}
    foreach gate $gates {
      set title "bounds of [lindex $gate 0]"
      if {$corner ne ""} {append title " at $corner"}
      lappend results [judge $title check_bounds {*}$gate]
    }
    set missed [llength [lsearch -all -exact -not -index 1 $results met]]
    if {$missed < $fewest} {lassign [list $results $missed] best fewest}
  }
  return $best
}

# The proof is about one circuit, so a change counts even where no path runs.
proc rubato::judge_structure {} {
  set nets [concat [dict keys $::rubato::gates] [dict keys $::rubato::untimed]]
  set results [list [judge "the circuit" list met]]
  foreach net $nets {lappend results [judge "the gate $net" check_gate $net]}
  dict for {port net} $::rubato::outputs {lappend results [judge "the port $port" check_port $port $net]}
  if {$::rubato::isochronic} {
    foreach net [concat [dict keys $::rubato::inputs] $nets] {
      lappend results [judge "the isochronic fork of $net" check_isochronic $net]
    }
  }
  lsearch -all -inline -exact -not -index 1 $results met
}

proc rubato::setting {name default most} {
  if {![info exists ::$name]} {return $default}
  set value [set ::$name]
  if {![string is double -strict $value] || $value < 0 || $value > $most} {error "$name must be from 0 to $most"}
  return $value
}

proc rubato::prepare {} {
  variable spread [setting rubato_spread $::rubato::spread 1]
  variable response [setting rubato_response 0 Inf]
  if {[sta::multi_corner]} {error "several corners are defined; check one at a time"}
  sta::find_delays
  index_design
  find_wires
  compute_delays
  find_gates
}

proc rubato::check {description} {
  variable response 0 undo {} loaded {} measured {} failure {} wired {} bare {}
  namespace eval ::rubato $description
  if {[catch prepare problem]} {set failure "the timer gave no delays: $problem"}
  set results [concat [judge_races] [judge_bounds]]
  foreach result [judge_structure] {
    set is_new [expr {[lsearch -exact -index 2 $results [lindex $result 2]] < 0}]
    if {$is_new || [lindex $result 1] eq "violated"} {lappend results $result}
  }
  if {$failure eq ""} {lappend results {*}[judge_electrical]}
  foreach command $undo {uplevel #0 $command}
  set counts {met 0 violated 0 {not found} 0}
  foreach result $results {
    lassign $result title verdict reason
    dict incr counts $verdict
    puts [format "%-9s  %s: %s" $verdict $title $reason]
  }
  puts "[llength $wired] of [llength [concat $wired $bare]] nets have parasitics or SDF."
  if {$::rubato::isochronic} {puts "Every fork is taken to be isochronic. The wires of its branches are not compared."}
  if {$::rubato::spread > 0} {puts "Each delay of the circuit is widened by a spread of $::rubato::spread."}
  if {$response > 0} {puts "The environment is taken to need at least $response ns for each input."}
  puts [format "orderings: %d met, %d violated, %d not found" {*}[dict values $counts]]
}
`;
