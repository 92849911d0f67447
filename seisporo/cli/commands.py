"""Run each command. Imports wait until they are needed, so that `--help` is quick."""

from collections.abc import Sequence
from typing import Any

import seisporo
from seisporo.cli.parser import parse_arguments
from seisporo.cli.terminal import print_summary, show_progress
from seisporo.core.errors import InputError, Notes, may_be_strict


def run(arguments: Sequence[str]) -> None:
    given = parse_arguments(list(arguments))
    if "facies" in given:
        given["facies"] = [pair for listed in given["facies"] for pair in listed.split(",")]
    tables = {"param": "params"} | {n: n for n in ("trend", "facies", "velocity_reading")}
    for option, name in tables.items():
        if name in given:
            given[name] = dict(_key_and_value(option, pair) for pair in given[name])
    _COMMANDS[given.pop("command")](**given)


def _map(quiet: bool = False, **options: Any) -> None:
    from seisporo.commands.job_file import with_job_file

    options = with_job_file(options.pop("config", None), options)
    quiet |= options.pop("quiet", False) is True
    with show_progress("tiles", quiet) as progress:
        summary = seisporo.map_volume(progress=progress, **options)
    if not quiet:
        print_summary(summary.text)


def _interval(quiet: bool = False, json: bool = False, **options: Any) -> None:
    from json import dumps

    from seisporo.commands.interval_summary import totals_of

    with show_progress("blocks", quiet) as progress:
        maps = seisporo.interval_maps(
            progress=progress, keep="totals" if json else "summary", **options
        )
    if json:
        print(dumps(totals_of(maps), indent=1))
    elif not quiet:
        print_summary(
            maps.attrs["summary"]
            + (f"\nWrote     {options['output']}" if options.get("output") else "")
        )


def _export(quiet: bool = False, **options: Any) -> None:
    is_netcdf = options["output"].lower().endswith(".nc")
    with show_progress("blocks", quiet) as progress:
        export = seisporo.export_netcdf if is_netcdf else seisporo.export_segy
        export(progress=progress, **options)
    if not quiet:
        hint = "" if is_netcdf else " Its text header says how to import it."
        print(f"Wrote {options['output']}.{hint}")


def _calibrate(**options: Any) -> None:
    print(seisporo.calibrate(**options))
    print(f"Wrote     {options['output']}; use it with --calibration")


def _key_and_value(option: str, pair: str) -> tuple[str, str]:
    key, equals, value = (part.strip() for part in pair.partition("="))
    if not equals:
        flag = f"--{option.replace('_', '-')}"
        raise InputError(f"{flag} {pair} has no value.", f"Write it as {flag} KEY=VALUE.")
    return key, value


@may_be_strict
def _inspect(
    file: str, json: bool = False, verify: bool = False, strict: bool = False, **options: Any
) -> None:
    from json import dumps

    from seisporo.commands.inspect import facts_as_text, inspect_file
    from seisporo.core.location import locate

    facts = inspect_file(locate(file), options, verify)
    print(dumps(facts, indent=1) if json else facts_as_text(facts))
    if strict:
        Notes(warnings=list(facts.get("warnings", ()))).issue_warnings()


def _models(name: str | None = None) -> None:
    from seisporo.commands.models import list_models

    print(list_models(name))


@may_be_strict
def _plot(strict: bool = False, **options: Any) -> None:
    from seisporo.commands.plot import save_plot

    save_plot(**options)
    print(f"Wrote {options['output']}")


def _report(**options: Any) -> None:
    seisporo.write_report(**options)
    print(f"Wrote {options['output']}")


def _demo(folder: str = "seisporo-demo") -> None:
    from pathlib import Path

    from seisporo.demo.tour import run_demo

    run_demo(Path(folder), run)


_COMMANDS: dict[str, Any] = {
    "map": _map,
    "interval": _interval,
    "well": lambda **options: print_summary(seisporo.well_porosity(**options).attrs["summary"]),
    "diagnose": lambda **options: print(seisporo.rank_models(**options).attrs["summary"]),
    "plot": _plot,
    "report": _report,
    "export": _export,
    "calibrate": _calibrate,
    "inspect": _inspect,
    "models": _models,
    "demo": _demo,
}
