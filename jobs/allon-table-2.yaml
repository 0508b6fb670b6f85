# Allon, Kroese, Raviv and Rubinstein (2005), Table 2: five unreliable machines and 10 places.
# The best allocation is (3, 3, 3, 1), with an exact throughput of 0.700502.
# The paper prints 1.5 for the last rate, but its figures belong to 1.4.
name: allon-table-2
model:
  stations:
    - name: m1
      service: {dist: exponential, rate: 1.0}
      failure: &breakdowns
        uptime: {dist: exponential, mean: 20}
        repair: {dist: exponential, mean: 2}
    - {name: m2, buffer: 2, service: {dist: exponential, rate: 1.1}, failure: *breakdowns}
    - {name: m3, buffer: 2, service: {dist: exponential, rate: 1.2}, failure: *breakdowns}
    - {name: m4, buffer: 3, service: {dist: exponential, rate: 1.3}, failure: *breakdowns}
    - {name: m5, buffer: 3, service: {dist: exponential, rate: 1.4}, failure: *breakdowns}
search:
  method: ce
  buffers: {total: 10}
