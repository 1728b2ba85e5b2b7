version: 1
places:
  East target: [8.0, 0.0]
  North target: [0.0, 8.0]
  West target: [-8.0, 0.0]
  South target: [0.0, -8.0]
