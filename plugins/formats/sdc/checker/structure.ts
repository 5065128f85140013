// The part of signoff.tcl that finds the verified circuit in the timer's netlist, by the names of its nets alone.
export const STRUCTURE = String.raw`
catch {namespace delete ::rubato}
namespace eval rubato {
  variable gates {} inputs {} outputs {} wires {} untimed {} races {} bounds {} isochronic 0 spread 0
  variable instances {} limits {} estimates {} drivers {}
}

# The commands in which the circuit is described. Each pin of a gate has a name, a net, and 1 if the output depends on it.
proc rubato::input {port} {dict set ::rubato::inputs $port {}}
proc rubato::output {port net} {dict set ::rubato::outputs $port $net}
proc rubato::gate {net cell output pins} {dict set ::rubato::gates $net [list $cell $output $pins]}
proc rubato::instance {net name} {dict set ::rubato::instances $net $name}
proc rubato::limit {cell pin picofarads} {dict set ::rubato::limits $cell $pin $picofarads}
proc rubato::estimates {args} {set ::rubato::estimates $args}
proc rubato::wire {net stem} {dict set ::rubato::wires $net $stem}
proc rubato::untimed {net reason} {dict set ::rubato::untimed $net $reason}
proc rubato::ordering {args} {lappend ::rubato::races [list ordering {*}$args]}
proc rubato::fork {args} {lappend ::rubato::races [list fork {*}$args]}
proc rubato::bounds {corner args} {dict lappend ::rubato::bounds $corner $args}
proc rubato::spread {fraction} {set ::rubato::spread $fraction}
proc rubato::isochronic {} {set ::rubato::isochronic 1}

proc rubato::drain {iterator} {
  set all {}
  while {[$iterator has_next]} {lappend all [$iterator next]}
  $iterator finish
  return $all
}

proc rubato::name_of {object} {string map {\\ {}} [get_full_name $object]}

proc rubato::edges_into {pin} {
  set edges {}
  foreach vertex [$pin vertices] {
    if {$vertex eq "NULL"} continue
    foreach edge [drain [$vertex in_edge_iterator]] {
      if {![sta::timing_role_is_check [$edge role]]} {lappend edges $edge}
    }
  }
  return $edges
}

# Lists the pins of all cells, and by name the ports and the pins that drive each net.
proc rubato::index_design {} {
  variable cell_pins {} ports {} drivers {}
  foreach pin [drain [[sta::top_instance] pin_iterator]] {dict lappend ports [name_of $pin] $pin}
  foreach instance [drain [sta::leaf_instance_iterator]] {
    foreach pin [drain [$instance pin_iterator]] {
      lappend cell_pins $pin
      if {[$pin is_driver] && [$pin net] ne "NULL"} {dict lappend drivers [name_of [$pin net]] $pin}
    }
  }
}

proc rubato::only {table name noun} {
  if {![dict exists $table $name]} {error "there is no $noun $name"}
  if {[llength [dict get $table $name]] > 1} {error "there is more than one $noun $name"}
  lindex [dict get $table $name] 0
}

proc rubato::port_pin {name} {only $::rubato::ports $name port}

proc rubato::wire_into {pin} {
  set wires {}
  foreach edge [edges_into $pin] {
    if {[$edge role] eq "wire"} {lappend wires $edge}
  }
  if {[llength $wires] != 1} {error "[name_of $pin] has [llength $wires] drivers"}
  lindex $wires 0
}

# The input of the buffer that has this output, or nothing if it is no buffer.
proc rubato::buffer_input {pin} {
  if {[$pin is_top_level_port] || [$pin liberty_port] eq "NULL"} return
  set port [$pin liberty_port]
  if {[$port tristate_enable] ne ""} return
  foreach other [drain [[$pin instance] pin_iterator]] {
    if {[$other is_load] && [$other port_name] eq [$port function]} {return $other}
  }
}

proc rubato::is_like {instance name} {
  set cell [$instance liberty_cell]
  if {$cell eq "NULL"} {return 0}
  if {[get_name $cell] eq $name} {return 1}
  set verified [sta::find_liberty_cell $name]
  expr {$verified ne "NULL" && [sta::equiv_cells $cell $verified]}
}

# The pin that makes the edges of a net: a port, or the output of its gate, which may lie behind added buffers.
proc rubato::source_of {net} {
  variable gates
  variable sources
  if {[dict exists $sources $net]} {return [dict get $sources $net]}
  if {[dict exists $::rubato::inputs $net]} {return [port_pin $net]}
  if {[dict exists $::rubato::untimed $net]} {error "the gate $net [dict get $::rubato::untimed $net]"}
  if {![dict exists $gates $net]} {error "no gate drives $net"}
  lassign [dict get $gates $net] cell output
  if {[dict exists $::rubato::outputs $net]} {
    set pin [[wire_into [port_pin $net]] from_pin]
  } else {
    set pin [only $::rubato::drivers $net "driven net"]
  }
  set passed {}
  while {![is_like [$pin instance] $cell] || [$pin port_name] ne $output} {
    set input [buffer_input $pin]
    if {$input eq "" || $pin in $passed} {error "the net $net is not driven by a $cell"}
    lappend passed $pin
    set pin [[wire_into $input] from_pin]
  }
  dict for {other taken} $sources {
    if {$taken eq $pin} {error "the nets $other and $net have one gate"}
  }
  dict set sources $net $pin
  return $pin
}

# The outputs of the buffers that were added between the source of a net and a pin that must read it.
proc rubato::buffers_between {net load} {
  set source [source_of $net]
  set buffers {}
  for {set pin [[wire_into $load] from_pin]} {$pin ne $source} {set pin [[wire_into $input] from_pin]} {
    set input [buffer_input $pin]
    if {$input eq "" || $pin in $buffers || $pin in [dict values $::rubato::sources]} {
      error "[name_of $load] does not read $net"
    }
    lappend buffers $pin
  }
  return $buffers
}

proc rubato::input_pin {gate name} {
  set pin [[[source_of $gate] instance] find_pin $name]
  if {$pin eq "NULL"} {error "the gate $gate has no pin $name"}
  return $pin
}

# The pins of one gate that read a net; with no gate, the output ports that do.
proc rubato::loads_in {net gate} {
  set loads {}
  if {$gate eq ""} {
    dict for {port own} $::rubato::outputs {
      if {$own eq $net} {lappend loads [port_pin $port]}
    }
  } elseif {[dict exists $::rubato::gates $gate]} {
    foreach {name own read} [lindex [dict get $::rubato::gates $gate] 2] {
      if {$own eq $net} {lappend loads [input_pin $gate $name]}
    }
  }
  return $loads
}

proc rubato::loads_of {net} {
  set loads [loads_in $net {}]
  if {[dict exists $::rubato::readers $net]} {
    foreach gate [dict keys [dict get $::rubato::readers $net]] {lappend loads {*}[loads_in $net $gate]}
  }
  return $loads
}

# Every gate is looked for first, so that none is taken for an added buffer.
proc rubato::find_gates {} {
  variable sources {} readers {}
  dict for {net gate} $::rubato::gates {
    catch {source_of $net}
    foreach {name own read} [lindex $gate 2] {dict set readers $own $net {}}
  }
}
`;
