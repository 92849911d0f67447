"""SEG-Y: headers are parsed and checked here, and samples are read by segyio."""
