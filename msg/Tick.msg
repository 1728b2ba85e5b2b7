# What fusion held, beside the predictions, when it decided a tick; and the velocity that it then asked for.

std_msgs/Header header  # stamped at the newest sample used
uint64 number           # counts from 0
uint32 arming           # 1 from the first time that the chair is armed, 2 from the second, ...; 0 while it is not
float64 x               # odometry, in metres and radians
float64 y
float64 yaw
float32 angle_min       # the scan, as in sensor_msgs/LaserScan; empty unless the scheme steers by it
float32 angle_increment
float32 range_min
float32 range_max
float32[] ranges
float64 linear          # m/s
float64 angular         # rad/s
uint64 seed             # of the scheme's random draws; new at each arming
bool[] unseen           # for each beam of a fused scan, whether it ends at unseen floor; empty for a lidar's own
bool[] remembered       # likewise, whether it ends at an obstacle that is out of view
Guidance guidance       # empty unless the scheme drives on a map
float64[<=3] map_pose   # x, y and yaw at which the scheme then placed the chair on its map; empty if it could not
float64[<=3] goal       # x, y and perhaps yaw of the goal that it then gave to Nav2; empty for none
