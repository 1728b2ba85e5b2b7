# The link to the chair's microcontroller, as the base driver sees it. Published at least ten times a second.

std_msgs/Header header
bool ready          # the chip answers in time, and will follow commands
string reason       # why not, in words; empty when ready
bool stop_button    # the chair's own stop button is pressed
float64 round_trip  # seconds from a frame to its answer; 0 while the link is down
bool lights
bool horn
string caution      # what the operator should know before arming, in words; mostly empty
