# The two ends of a GasP FIFO. A state wire is high while it is empty. The source fills the first with a pulse on
# put, and the sink drains the last with a pulse on get.
.name gasp
.inputs put get
.outputs first last
.initial state !put !get first last
.graph
first+ put+ #@ [20,200]
put+ first-
first- put- #@ [1,2]
put- first+
last- get+ #@ [20,200]
get+ last+
last+ get- #@ [1,2]
get- last-
.marking { <first+,put+> <get-,last-> }
.end
