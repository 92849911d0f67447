"""Give MkDocs the two pages that are not in docs/: the README, and the API reference."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
_TITLES = {
    "commands": "Jobs",
    "api": "Arrays",
    "wells": "Wells",
    "models": "Models",
    "plots": "Pictures",
}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    readme = (ROOT / "README.md").read_text("utf-8")
    # The site holds only docs/, so other files of the repository are named without a link.
    readme = re.sub(r"\[([^]]+)\]\((?!docs/|https:|#)[^)]+\)", r"\1", readme)
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    files.append(File.generated(config, "api.md", content=_reference()))
    return files


def _reference() -> str:
    """Return a page that has mkdocstrings describe every public name."""
    stub = (ROOT / "seisporo/__init__.pyi").read_text("utf-8")
    sections: dict[str, list[str]] = {title: [] for title in (*_TITLES.values(), "Other names")}
    for package, name in re.findall(r"^from \.(\w+)\S* import (\w+)", stub, re.MULTILINE):
        sections[_TITLES.get(package, "Other names")].append(f"::: seisporo.{name}")
    parts = ("\n\n".join([f"## {title}", *names]) for title, names in sections.items())
    return "\n\n".join(["# API reference", *parts]) + "\n"
