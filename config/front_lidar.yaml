# The simulated chair with what many labs fit: one RPLIDAR at the front edge, and the chair behind it.
version: 1
simulator:
  lidar_noise: 0.005
  lidars:
    - {driver: sllidar, x: 0.45}
