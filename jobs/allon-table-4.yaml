# Allon, Kroese, Raviv and Rubinstein (2005), Table 4: six machines and 14 places.
# The caption gives failure rates, but the figures fit machines that never fail.
# The best known allocation is (4, 2, 2, 2, 4), with an exact throughput of 7.092647.
name: allon-table-4
model:
  stations:
    - {name: m1, service: {dist: exponential, rate: 8}}
    - {name: m2, buffer: 3, service: {dist: exponential, rate: 11}}
    - {name: m3, buffer: 3, service: {dist: exponential, rate: 14}}
    - {name: m4, buffer: 2, service: {dist: exponential, rate: 14}}
    - {name: m5, buffer: 3, service: {dist: exponential, rate: 11}}
    - {name: m6, buffer: 3, service: {dist: exponential, rate: 8}}
search:
  method: ce
  buffers: {total: 14}
