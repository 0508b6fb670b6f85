# A made-up car body shop of 40 stations, with a takt of about a minute. It uses every feature of a plant. Today it
# makes about 54 bodies an hour. Which buffers, how many skids and how many fitters give 57 at the least cost?
name: body-shop
model:
  time_unit: s
  crews: {fitters: 2, loaders: 2, finishers: 3}
  loops:
    skids: {count: 24, from: skid load, to: skid unload, return_time: 3 min, places: 16}
  products:
    saloon: {share: 50%, lot: 15}
    estate: {share: 30%, lot: 10}
    coupe: {share: 20%, lot: 10}
  shifts:
    manned: {period: 8 h, open: [[0 h, 3.75 h], [4.25 h, 8 h]]}  # the rest of the shop works through the break
  deadlock: exchange  # between inspection and repair
  stations:
    # Underbody
    - {name: front load, service: &loading {dist: lognormal, mean: 24, cv: 0.25}, operator: loaders, next: front weld}
    - name: front weld
      service: 50
      buffer: 2
      buffer_cost: 1500
      failure: &welding
        - &breakdown {uptime: {dist: exponential, mean: 4 h}, repair: {dist: lognormal, mean: 6 min, cv: 1}, crew: fitters}
        - {uptime: 150, repair: 45, clock: cycles}  # dressing the tips
      next: front studs
    - {name: front studs, service: 47, buffer: 2, buffer_cost: 1500, failure: *breakdown, next: underbody}
    - {name: rear load, service: *loading, operator: loaders, next: rear weld}
    - {name: rear weld, service: 51, buffer: 2, buffer_cost: 1500, failure: *welding, next: underbody}
    - {name: floor pan, service: 44, failure: &jam {uptime: {dist: exponential, mean: 1 h}, repair: {dist: exponential, mean: 60}}, next: underbody}
    - {name: underbody, service: 52, needs: {front studs: 1, rear weld: 1}, buffer: 3, buffer_cost: 2000, failure: *welding, next: skid load}
    - {name: skid load, service: 40, buffer: 3, transit: 30, buffer_cost: 4000, failure: *jam, next: floor respot}
    - {name: floor respot, service: 51, buffer: 1, buffer_cost: 5000, failure: *welding, next: [new studder, old studder], route: first_free}
    - {name: new studder, service: 80, buffer: 1, buffer_cost: 5000, failure: *breakdown, next: sealer}
    - {name: old studder, service: 125, buffer: 1, buffer_cost: 5000, failure: *breakdown, next: sealer}
    - {name: sealer, service: 96, servers: 2, buffer: 1, buffer_cost: 5000, failure: *jam, next: framing}

    # Sides
    - {name: left load, service: *loading, operator: loaders, next: left weld}
    - {name: left weld, service: 50, buffer: 2, buffer_cost: 2000, failure: *welding, next: left respot}
    - {name: left respot, service: 49, buffer: 1, buffer_cost: 2000, failure: *welding, scrap: 0.5%, next: framing}
    - {name: right load, service: *loading, operator: loaders, next: right weld}
    - {name: right weld, service: 50, buffer: 2, buffer_cost: 2000, failure: *welding, next: right respot}
    - {name: right respot, service: 49, buffer: 1, buffer_cost: 2000, failure: *welding, scrap: 0.5%, next: framing}

    # Framing and roof
    - name: framing
      service: 50
      by_product: {estate: 54}
      setup: 40  # the gates change
      needs: {left respot: 1, right respot: 1}
      buffer: {main: 3, left respot: 4, right respot: 4}
      transit: {main: 40, left respot: 60, right respot: 60}
      buffer_cost: 3500
      failure: *welding
      next: [respot east, respot west]
      route: shortest_queue
    - {name: respot east, service: 102, buffer: 1, buffer_cost: 6000, failure: *welding, next: roof fit}
    - {name: respot west, service: 102, buffer: 1, buffer_cost: 6000, failure: *welding, next: roof fit}
    - {name: bow press, service: 12, shift: manned, failure: *jam, scrap: 1%, next: roof frame}
    - {name: roof frame, service: 45, needs: 3, buffer: 60, buffer_cost: 100, failure: *welding, next: roof fit}
    - name: roof fit
      service: 48
      by_product: {estate: 55, coupe: 45}
      setup: 25
      needs: {roof frame: 1}
      buffer: {main: 2, roof frame: 4}
      buffer_cost: 3000
      failure: *breakdown
      next: [braze east, braze west]
      route: in_turn
    - {name: braze east, service: 98, buffer: 1, buffer_cost: 6000, failure: *breakdown, next: gauge}
    - {name: braze west, service: 98, buffer: 1, buffer_cost: 6000, failure: *breakdown, next: gauge}
    - name: gauge
      service: 46
      buffer: 1
      buffer_cost: 6000
      failure: {uptime: 2 h, repair: 3 min, clock: calendar}  # it is calibrated
      scrap: 0.2%
      next: skid unload
    - {name: skid unload, service: 40, buffer: 1, buffer_cost: 6000, failure: *jam, next: hang doors}

    # Doors and bonnets
    - {name: door weld, service: 23, servers: 2, failure: *welding, next: door hem}
    - {name: door hem, service: 12, buffer: 6, buffer_cost: 300, failure: *breakdown, scrap: 1%, next: door oven}
    - {name: door oven, service: 8 min, batch: 24, servers: 2, buffer: 12, buffer_cost: 300, next: hang doors}
    - {name: bonnet weld, service: 46, failure: *welding, next: bonnet hem}
    - {name: bonnet hem, service: 44, buffer: 2, buffer_cost: 600, failure: *breakdown, next: fit bonnet}

    # Hang-on parts and finish
    - name: hang doors
      service: {dist: lognormal, mean: 50, cv: 0.1}
      needs: {door oven: 4}
      buffer: {main: 4, door oven: 16}
      transit_per_place: {main: 12}
      buffer_cost: 1200
      failure: *jam
      next: fit bonnet
    - {name: fit bonnet, service: {dist: lognormal, mean: 48, cv: 0.15}, needs: {bonnet hem: 1}, buffer: 2, buffer_cost: 2000, next: fit wings}
    - {name: fit wings, service: 49, buffer: 1, buffer_cost: 4000, failure: *breakdown, next: finish}
    - {name: finish, service: {dist: gamma, mean: 125, cv: 0.3}, servers: 3, operator: finishers, buffer: 2, buffer_cost: 4000, next: inspection}
    - {name: inspection, service: {dist: gamma, mean: 42, cv: 0.2}, buffer: 1, buffer_cost: 4000, next: {paint lift: 94%, repair: 6%}}
    - {name: repair, service: {dist: lognormal, mean: 5 min, cv: 0.6}, operator: finishers, buffer: 1, buffer_cost: 4000, next: inspection}
    - {name: paint lift, service: 40, buffer: 2, transit: 45, buffer_cost: 4000, failure: *jam, next: exit}
search:
  buffers:
    max: {  # what the floor has room for
      front weld: 8, front studs: 8, rear weld: 8, underbody from main: 10, underbody from front studs: 10,
      underbody from rear weld: 10, skid load: 10, floor respot: 4, new studder: 4, old studder: 4, sealer: 4,
      left weld: 8, left respot: 8, right weld: 8, right respot: 8, framing from main: 10, framing from left respot: 16,
      framing from right respot: 16, respot east: 4, respot west: 4, roof frame: 150, roof fit from main: 8,
      roof fit from roof frame: 12, braze east: 4, braze west: 4, gauge: 4, skid unload: 4, door hem: 24, door oven: 48,
      bonnet hem: 8, hang doors from main: 16, hang doors from door oven: 48, fit bonnet from main: 6,
      fit bonnet from bonnet hem: 12, fit wings: 4, finish: 6, inspection: 4, repair: 4, paint lift: 6}
  vary:
    loops.skids.count: {min: 16, max: 50, cost: 3000}
    crews.fitters: {min: 1, max: 5, cost: 60000}
  objectives: [cost]
  require: {throughput: {min: 57/h}}
