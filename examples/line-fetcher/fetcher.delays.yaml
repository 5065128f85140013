# In units of 0.25 ns. `rise` is the time to answer a request, and `fall` the time to return to zero.
format: 1
control: [1, 8]
environment: [1, 10]
ports:
  miss: { rise: [50, inf], fall: [1, 10] }
  request: { rise: [100, 120], fall: [1, 10] }
  reply: { rise: [1, inf], fall: [1, 10] }
  cache: { rise: [15, 20], fall: [1, 10] }
  tags: { rise: [15, 20], fall: [1, 10] }
  buffer: { rise: [2, 10], fall: [1, 10] }
  present: { rise: [2, 10], fall: [1, 10] }
