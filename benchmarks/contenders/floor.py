"""Read the input, and compress and write as much as a job does, with no computation.

python floor.py VELOCITY.sgy OUT CHUNKS.npz

CHUNKS has the chunks of one block of a real result, and how many blocks and tiles that had.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from numcodecs import Blosc

path, output, sample = map(Path, sys.argv[1:])
chunks = dict(np.load(sample))
blocks, tiles = chunks.pop("counts").tolist()
share, codec = path.stat().st_size // blocks, Blosc("lz4", 5, Blosc.BITSHUFFLE)
output.mkdir()


def run(tile):
    buffer = bytearray(2**18)
    with ExitStack() as stack:
        source = stack.enter_context(path.open("rb", buffering=0))
        files = {n: stack.enter_context((output / f"{n}{tile}").open("wb")) for n in chunks}
        for block in range(tile * blocks // tiles, (tile + 1) * blocks // tiles):
            source.seek(block * share)
            for _ in range(0, share, len(buffer)):
                source.readinto(buffer)
            for name, file in files.items():
                for chunk in chunks[name]:
                    file.write(codec.encode(chunk))


with ThreadPoolExecutor(2) as pool:
    list(pool.map(run, range(tiles)))
