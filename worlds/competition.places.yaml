version: 1
places:
  Judges' table: [0.0, 2.6, 1.571]
  Benches: [0.0, -2.6]
  East end: [4.8, 0.0]
  West end: [-4.8, 0.0]
