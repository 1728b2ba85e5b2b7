version: 1
places:
  Behind the table: [9.1, 10.0]
  Among the chairs: [3.0, 6.0]
  End of the corridor: [13.0, 0.0]
  Entrance: [0.0, 0.0]
