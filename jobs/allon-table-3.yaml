# Allon, Kroese, Raviv and Rubinstein (2005), Table 3: five unreliable machines with Erlang-2 times and 6 places.
# The best allocation is (2, 2, 1, 1), with an exact throughput of 0.721809.
name: allon-table-3
model:
  stations:
    - name: m1
      service: {dist: erlang, phases: 2, rate: 1.0}
      failure: &breakdowns
        uptime: {dist: exponential, mean: 20}
        repair: {dist: exponential, mean: 2}
    - {name: m2, buffer: 1, service: {dist: erlang, phases: 2, rate: 1.1}, failure: *breakdowns}
    - {name: m3, buffer: 1, service: {dist: erlang, phases: 2, rate: 1.2}, failure: *breakdowns}
    - {name: m4, buffer: 2, service: {dist: erlang, phases: 2, rate: 1.3}, failure: *breakdowns}
    - {name: m5, buffer: 2, service: {dist: erlang, phases: 2, rate: 1.5}, failure: *breakdowns}
search:
  method: ce
  buffers: {total: 6}
