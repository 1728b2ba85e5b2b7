# What a decoder believes. One comes for every 0.1 s of EEG.

std_msgs/Header header  # stamped at the newest sample used
string kind             # mi, p300, ssvep or clench
string[] classes
float64[] probabilities # one for each class
string command          # the class to act on now; mostly empty
string doubt            # what is wrong with the EEG just now, in words; mostly empty
Flash[] flashes         # those scored since the last prediction
string artefact         # what spoils this 0.1 s of EEG, such as muscle; mostly empty
float64[] log_likelihoods  # what this 0.1 s alone says for each class, against rest; empty if the decoder gives none
