# Allon, Kroese, Raviv and Rubinstein (2005), Table 5: ten machines and 6 places; as in Table 4, they never fail.
# The best known allocation is (0, 1, 0, 0, 0, 0, 1, 2, 2), with an exact throughput of 4.318328.
name: allon-table-5
model:
  stations:
    - {name: m1, service: {dist: exponential, rate: 8}}
    - {name: m2, buffer: 1, service: {dist: exponential, rate: 8}}
    - {name: m3, buffer: 1, service: {dist: exponential, rate: 11}}
    - {name: m4, service: {dist: exponential, rate: 14}}
    - {name: m5, buffer: 1, service: {dist: exponential, rate: 14}}
    - {name: m6, buffer: 1, service: {dist: exponential, rate: 11}}
    - {name: m7, service: {dist: exponential, rate: 8}}
    - {name: m8, buffer: 1, service: {dist: exponential, rate: 8}}
    - {name: m9, buffer: 1, service: {dist: exponential, rate: 6}}
    - {name: m10, service: {dist: exponential, rate: 6}}
search:
  method: ce
  buffers: {total: 6}
