"""Live EEG and markers, from Lab Streaming Layer (LSL) or a file played in real time."""
