"""What each command does. Imports wait until they are needed, so that `--help` is quick."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seisporo.cli.parser import build_parser
from seisporo.cli.terminal import progress_bar
from seisporo.errors import InputError


def run(arguments: Sequence[str]) -> None:
    given = vars(build_parser().parse_args(arguments or ["--help"]))
    _COMMANDS[given.pop("command")](**given)


def _map(param: Sequence[str] = (), **options: Any) -> None:
    from seisporo.engine.mapping import map_volume

    with progress_bar() as progress:
        summary = map_volume(params=dict(map(_key_and_value, param)), progress=progress, **options)
    print(summary)


def _key_and_value(pair: str) -> tuple[str, str]:
    key, equals, value = (part.strip() for part in pair.partition("="))
    if not equals:
        raise InputError(f"--param {pair} has no value.", "Write it as --param KEY=VALUE.")
    return key, value


def _inspect(file: str, **options: Any) -> None:
    from seisporo.engine.inspection import inspect_file

    print(inspect_file(Path(file), options))


def _models() -> None:
    from seisporo.models.registry import MODELS

    for model in MODELS.values():
        print(f"{model.name}\n  {model.rocks}\n  Default clay: {model.default_clay:g}")
        for name, value, unit, meaning in model.parameters:
            print(f"    {name:<22}{value:>7g} {unit:<6} {meaning}")
        print()
    print("Choose with --model NAME, and change a parameter with --param KEY=VALUE.")


def _demo(folder: str) -> None:
    from seisporo.demo.files import score, write_survey

    files = write_survey(Path(folder))
    print(f"Built a survey with a sloping seabed, layers, a fault and a channel in {folder}\n")
    arguments = ["map", str(files.velocity), str(files.result), "--domain", "depth"]
    arguments += ["--clay", str(files.clay), "--overwrite"]
    print("$ seisporo", shlex.join(arguments), flush=True)
    run(arguments)
    error, inside = score(files)
    print(
        f"\nAgainst {files.truth.name}: RMS error {error:.3f}, with {inside:.0%} of the truth "
        "inside the bounds.\nReal rock fits worse, and its clay is never known this well.\n"
        f"Open the result with xarray.open_zarr({str(files.result)!r})."
    )


_COMMANDS: dict[str, Any] = {"map": _map, "inspect": _inspect, "models": _models, "demo": _demo}
