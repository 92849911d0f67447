"""Read and write well data: logs, deviation surveys, checkshots and core."""
