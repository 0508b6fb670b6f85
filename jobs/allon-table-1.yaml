# Allon, Kroese, Raviv and Rubinstein (2005), Table 1: three unreliable machines and 10 places.
# The best allocation is (7, 3), with an exact throughput of 0.827411.
name: allon-table-1
model:
  stations:
    - name: m1
      service: {dist: exponential, rate: 1.0}
      failure: &breakdowns
        uptime: {dist: exponential, mean: 20}
        repair: {dist: exponential, mean: 2}
    - {name: m2, buffer: 5, service: {dist: exponential, rate: 1.2}, failure: *breakdowns}
    - {name: m3, buffer: 5, service: {dist: exponential, rate: 1.4}, failure: *breakdowns}
search:
  method: ce
  buffers: {total: 10}
