# What the driver is to be shown. Published when it changes, and latched.

std_msgs/Header header  # on the EEG's clock
string state            # the scheme's own name for where it stands, such as choosing or moving
string prompt           # words for the driver
string[] flashing       # stimuli to flash in random order, each reported on markers as flash/ID
float64 flash_interval  # seconds from one flash to the next
string[] flickering     # frequencies to flicker at, such as 13Hz
bool cueing             # whether to give timed cues, each reported on markers as cue
Choice[] choices        # the options, where the scheme does the steering
Choice[] grouped        # the options that lie within a group among the choices
uint32 question         # counts the questions since arming; 0 if this screen asks nothing
float64 reading         # seconds from the stamp for reading it, in which no evidence counts
float64 answering       # seconds that then follow for the answer. A clear one ends them sooner; 0 for no limit
float64 progress        # 0 to 1: how near a yes has come to setting the chair off
string reason           # for the operator and the report: how the last question ended, and what came of it
