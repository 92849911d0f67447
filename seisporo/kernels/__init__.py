"""Run compiled loops over plain arrays. The kernels validate nothing and know no rock physics."""
