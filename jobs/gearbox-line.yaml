# A line kept in a spreadsheet: share out today's 40 places better.
name: gearbox-line
model:
  stations: gearbox-line.csv
search:
  buffers: {total: 40}
