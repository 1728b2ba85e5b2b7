# An option that a scheme offers the driver: a way on, a place, a group of them, or yes or no.

string name       # stays the same while it is on offer. The one named stop stops the chair, or keeps it still
string label      # words for the driver, such as "Door on the left"; no two on a screen are alike
string selector   # what picks it: an imagery class such as left, a flicker such as 13Hz, or a stimulus that flashes
float64 bearing   # radians from straight ahead, to the left
float64 distance  # metres; 0 if it has no one place
float64 belief    # 0 to 1: the evidence so far that the driver wants it
uint8 slot        # its place in the screen's row of tiles: 1 (left) to 5; 0 if it is outside the row, as rest is
string group      # in Screen.grouped: the name of the choice that stands for it
