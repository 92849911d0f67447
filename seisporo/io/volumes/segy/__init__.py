"""Read and write SEG-Y, through segyio and by ranges of bytes."""
