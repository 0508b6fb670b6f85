# Dieleman (2021), EA_5_27: an open line of five machines and 27 places.
# The best known allocation is (10, 7, 5, 3, 2), with an exact throughput of 1.499151.
name: dieleman-single-server
model:
  stations:
    - name: m1
      arrivals: {dist: exponential, rate: 1.55}
      buffer: 6
      service: {dist: exponential, rate: 2.425}
    - {name: m2, buffer: 6, service: {dist: exponential, rate: 1.725}}
    - {name: m3, buffer: 5, service: {dist: exponential, rate: 2.5}}
    - {name: m4, buffer: 5, service: {dist: exponential, rate: 2.175}}
    - {name: m5, buffer: 5, service: {dist: exponential, rate: 2.6}}
search:
  method: ea
  buffers: {min: 1, total: 27}
