"""The chair's footprint and speeds, and how far its scanners are believed: the `safety` section."""

from neurochair.core.geometry import Pose
from neurochair.core.scan import Mount
from neurochair.core.settings import Settings, setting


class ScanSettings(Settings):
    # The defaults are those of the bundled wheelchair.
    front: float = setting(0.45, "From the drive axle to the chair's foremost point", "m", 0.1, 2)
    rear: float = setting(0.45, "From the drive axle to its rearmost point", "m", 0.1, 2)
    width: float = setting(0.67, "The chair's width", "m", 0.2, 2)
    lidar_x: float = setting(0.0, "Without TF: how far the lidar is ahead of the axle's middle", "m", -2, 2)
    lidar_y: float = setting(0.0, "Without TF: how far it is to the left", "m", -1, 1)
    lidar_yaw: float = setting(0.0, "Without TF: how far it is turned to the left", "rad", -6.3, 6.3)
    lidar_upside_down: bool = setting(False, "Without TF: whether it hangs upside down")
    open_space: bool = setting(
        False, "Take a beam without a return for free floor. For halls; glass and black cloth then go unseen"
    )
    shadow_gap: float = setting(
        15.0, "A part of the chair that hides no more than this is taken to hide nothing", "degrees", 0, 45
    )
    floor_memory: float = setting(120.0, "How long free floor stays free once out of view", "s", 1, 3600)
    start_clearance: float = setting(
        0.0, "Whoever arms the chair vouches for the floor this far around it, seen or not", "m", 0, 1
    )
    field_of_view: float = setting(0.0, "A scan that covers less is a fault", "degrees", 0, 360)
    invalid_beams: float = setting(
        1.0, "A scan with a larger share of beams that are NaN or below range is a fault", "", 0, 1
    )

    @property
    def lidar(self) -> Pose:
        return Pose(self.lidar_x, self.lidar_y, self.lidar_yaw)

    @property
    def mount(self) -> Mount:
        return Mount(self.lidar, self.lidar_upside_down)


class ChairSettings(ScanSettings):
    max_speed: float = setting(0.4, "Fastest forward speed", "m/s", 0.01, 1.5)
    max_reverse_speed: float = setting(0.2, "Fastest backward speed", "m/s", 0, 0.5)
    max_turn_rate: float = setting(0.8, "Fastest turn", "rad/s", 0.01, 2)
    margin: float = setting(0.05, "The gap to keep all round the chair", "m", 0.03, 0.5)
    max_acceleration: float = setting(0.6, "How briskly speed may rise; it may fall at once", "m/s²", 0.05, 2)
    max_turn_acceleration: float = setting(3.0, "How briskly the turn rate may rise", "rad/s²", 0.1, 6)
    look_ahead: float = setting(
        1.2, "The chair moves no faster than it could go on for this long, plus the scans' age", "s", 0.8, 3
    )
