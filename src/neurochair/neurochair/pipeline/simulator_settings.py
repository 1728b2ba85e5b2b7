"""The `simulator` section of a configuration file."""

from typing import Literal

from neurochair.core.geometry import Pose
from neurochair.core.scan import Mount
from neurochair.core.settings import Settings, setting

DriverName = Literal["sllidar", "ldlidar", "ydlidar", "urg", "sick", "depth_camera"]


class LidarSettings(Settings):
    driver: DriverName = setting("sllidar", "Whose scans to imitate")
    x: float = setting(0.45, "How far it is ahead of the axle's middle", "m", -2, 2)
    y: float = setting(0.0, "How far it is to the left", "m", -1, 1)
    yaw: float = setting(0.0, "How far it is turned to the left", "rad", -6.3, 6.3)
    upside_down: bool = setting(False, "Whether it hangs upside down")

    @property
    def mount(self) -> Mount:
        return Mount(Pose(self.x, self.y, self.yaw), self.upside_down)


class Disturbances(Settings):
    lidars: tuple[LidarSettings, ...] = setting(
        (), "Scanners in place of the model's ideal lidar, each with a driver, x, y, yaw and upside_down"
    )
    lidar_noise: float = setting(0.0, "Standard deviation of each range", "m", 0, 0.1)
    odometry_drift: float = setting(
        0.0, "Odometry's share of error in distance and in turns, and its veer in radians a metre", "", 0, 0.2
    )
    walker_speed: float = setting(
        0.0, "Of a person who paces between the places walk_from and walk_to; 0 for nobody", "m/s", 0, 2
    )
