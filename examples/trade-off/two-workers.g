# Gives a job to two workers at once, and answers when both have finished their handshakes.
.name two_workers
.inputs job left_done right_done
.outputs left right answer
.graph
job+ left+ right+
left+ left_done+
left_done+ left-
left- left_done-
left_done- answer+
right+ right_done+
right_done+ right-
right- right_done-
right_done- answer+
answer+ job-
job- answer-
answer- job+
.marking { <answer-,job+> }
.end
