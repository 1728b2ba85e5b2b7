# One lidar of 270 degrees at the front edge, with the noise and the slipping wheels of noisy.yaml.
version: 1
simulator:
  lidar_noise: 0.02
  odometry_drift: 0.05
  lidars:
    - {driver: sick, x: 0.45}
