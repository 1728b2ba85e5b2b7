# Where the chair parks in each room.
version: 1
places:
  Bedroom: [6.6, 3.7]
  Dining room: [0.7, -4.4]
  Bathroom: [6.8, 0.0]
  Kitchen: [0.3, 4.4]
  Study: [6.6, -3.85]
  Living room: [0.0, 0.0]
