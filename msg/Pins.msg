# The output pins of the emulated chip, as read from ucsim. Published when they change, and ten times a second.

std_msgs/Header header
uint8[4] ports   # P0 to P3, as they are; the rest says what they mean
bool driving     # the chip asks for the joystick; without this and heartbeat, both voltages are at neutral
uint8 speed      # the code on the forward-and-back converter
uint8 turn       # the code on the left-and-right converter
bool lights
bool horn
bool heartbeat   # P3.7 is toggling
