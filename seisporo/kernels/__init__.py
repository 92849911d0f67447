"""Compiled loops over plain arrays. They validate nothing and know no rock physics."""
