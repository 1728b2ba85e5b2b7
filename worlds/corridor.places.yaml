version: 1
places:
  Entrance: [0.0, 0.0]
  First corner: [5.8, 0.0]
  Top corridor: [9.7, 10.8]
  Lobby: [24.3, 0.2]
