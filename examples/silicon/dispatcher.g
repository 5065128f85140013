# Hands requests to two workers in turn. Whose turn it is cannot be told from the inputs, so it needs a reset.
.model dispatcher
.inputs req a_ack b_ack
.outputs ack a_req b_req
.graph
req+ a_req+
a_req+ a_ack+
a_ack+ ack+
ack+ req-
req- a_req-
a_req- a_ack-
a_ack- ack-
ack- req+/1
req+/1 b_req+
b_req+ b_ack+
b_ack+ ack+/1
ack+/1 req-/1
req-/1 b_req-
b_req- b_ack-
b_ack- ack-/1
ack-/1 req+
.marking {<ack-/1,req+>}
.end
