# A DVD line from a course on simulation (GitHub oleander/simulation-dvd-rb). Its three buffers have 20 places, and may
# have up to 100. How few places give 195 discs an hour? The moulders can make 197.8. The source gives no steady-state
# throughput to compare with.
# Assumed here:
# - The target. The source ranks a grid of sizes instead.
# - A moulder's uptime and repair are exponential, and it finishes its disc afterwards. The source's repairs vary less,
#   and it drops the disc.
# - A machine starts without room after it, and may then be blocked. The source reserves a place first.
# - As there, a buffer's places include its conveyor's, and there is no buffer between sputtering and lacquering.
# - A batch takes 20 times a disc's time. That 3 % of the discs jam a sputterer for 5 minutes is written as a random
#   stop after a mean of 10 s / 3 % of work.
name: dvd-line
model:
  time_unit: s
  stations:
    - name: mould
      servers: 4
      service: {dist: exponential, mean: 58.26}
      failure: {uptime: {dist: exponential, mean: 2 h}, repair: {dist: exponential, mean: 30 min}, clock: calendar}
    - {name: coat, servers: 2, service: {dist: gamma, shape: 3, scale: 9}, buffer: 20}
    - name: sputter
      servers: 2
      batch: 20
      service: 200
      buffer: 20
      transit: 5 min
      failure: {uptime: {dist: exponential, mean: 333.3}, repair: 5 min}
    - {name: lacquer, servers: 2, batch: 20, service: 120}
    - {name: print, servers: 2, service: {dist: uniform, min: 20, max: 30}, buffer: 20, transit: 3 min}
search:
  buffers: {stations: [coat, sputter, print], min: 20, max: 100}
  objectives: [total_buffers]
  require: {throughput: {min: 195/h}}
