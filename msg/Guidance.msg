# What had reached fusion from outside at a tick, for a scheme that drives on a map. An empty array means none.

float64[<=3] pose          # x, y and yaw in the map's frame, by the newest map to odom on TF (from AMCL)
float64 pose_age           # seconds since that transform
float64[<=3] initial_pose  # where the operator has just said that the chair is
string[<=1] add_place      # the name that the operator has just given to the place where it stands
float64[<=2] velocity      # the newest that Nav2 has asked for, in m/s and rad/s
float64 velocity_age       # seconds since then
string status              # of the goal that Nav2 was given: active, succeeded or failed; empty until it answers
