# A named place that the driver can choose.

string name
float64 x     # in the map's frame, in metres
float64 y
float64 yaw   # radians: the heading to park in
bool has_yaw  # false if any heading will do
