# Reads a word from a slow device for a bus master, and resets the device while the master goes on.
# As written, two states share a code, so Rubato adds a state signal.
.name bus_reader
.inputs read ready
.outputs select latch done
.graph
read+ select+
select+ ready+
ready+ latch+
latch+ done+
done+ read-
read- latch-
latch- done- select-
done- read+
select- ready-
ready- select+
.marking { <done-,read+> <ready-,select+> }
.end
