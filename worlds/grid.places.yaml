version: 1
places:
  Left corner: [3.6, 1.8]
  Right corner: [3.6, -1.8]
  Start: [0.0, 0.0, 0.0]
