"""SEG-Y: headers and floats are read here, and other samples by segyio."""
