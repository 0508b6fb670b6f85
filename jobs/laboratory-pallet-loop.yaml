# The laboratory line of Lugaresi, Bacelar dos Santos, Chalissery Lona, Rossi, Matta and Zancul (Winter Simulation
# Conference 2023; GitHub DtwinPy-Team/DtwinPy-Paper-WSC2023-RCT). How few of its twelve pallets give 89 parts an hour?
# The two branches can make 90. The source gives no steady-state throughput to compare with.
# Assumed here:
# - The branches get parts in turn. The paper's digital twin steers them, which is not modelled.
# - The two conveyors that merge (10 places each; 11 s and 6 s) are one buffer, which has one transit time: 20 places and
#   their mean, 8.5 s. In turn, each carries half the parts, so the mean way is as long; twelve pallets never fill it.
# - Station 1 never lacks raw parts, and nothing breaks down.
name: laboratory-pallet-loop
model:
  time_unit: s
  loops:
    pallets: {count: 12, from: station 1, to: station 5, return_time: 9, places: 12}
  stations:
    - {name: station 1, service: {dist: normal, mean: 11, sd: 2}, next: station 2}
    - {name: station 2, service: {dist: normal, mean: 17, sd: 2}, buffer: 10, transit: 11, next: [station 3, station 4], route: in_turn}
    - {name: station 3, service: {dist: normal, mean: 80, sd: 2}, buffer: 10, transit: 23, next: station 5}
    - {name: station 4, service: {dist: normal, mean: 80, sd: 2}, buffer: 10, transit: 20, next: station 5}
    - {name: station 5, service: {dist: normal, mean: 10, sd: 2}, buffer: 20, transit: 8.5, next: exit}
search:
  vary:
    loops.pallets.count: {min: 1, max: 12, cost: 1}
  objectives: [cost]
  require: {throughput: {min: 89/h}}
