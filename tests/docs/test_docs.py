"""Run what the manual shows, page by page, in a copy of the demo's folder."""

import json
import os
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import seisporo

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- not run: .+ -->\n)?^```(\w*)\n((?s:.*?))^```$", re.M)


def text_of(page):
    return page.read_text("utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if "```" in text_of(p)], ids=lambda p: p.stem)
def test_the_examples_run(page, demo, cli, request):
    shutil.copytree(
        demo.folder,
        "seisporo-demo" if "seisporo demo\n" in text_of(page) else ".",
        dirs_exist_ok=True,
    )
    bucket = request.getfixturevalue("bucket").name if "s3://" in text_of(page) else ""
    if "scheduler.json" in text_of(page):
        address = request.getfixturevalue("cluster").scheduler_address
        Path("scheduler.json").write_text(json.dumps({"address": address}))
    for not_run, language, code in BLOCK.findall(text_of(page)):
        assert language in ("sh", "python", "toml", "text")
        if language == "python":
            program = compile(code, page.name, "exec")
            if not not_run:
                exec(program, {})
        elif language == "toml":
            Path(code.split()[1]).write_text(code)  # its first line is a comment with its name
        elif language == "sh" and not not_run:
            for line in code.replace("\\\n", "").replace("//survey/", f"//{bucket}/").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                if program == "cd":
                    os.chdir(*arguments)
                    continue
                result = cli(*arguments)
                assert (program, result.status) == ("seisporo", 0), f"{line}\n{result.err}"
                assert "Warning" not in result.err, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text_of(PAGES[0])] == []


def test_the_command_reference_is_up_to_date():
    reference = runpy.run_path(str(ROOT / "scripts/write_cli_reference.py"))["reference"]
    assert text_of(ROOT / "docs/cli.md") == reference()


def test_every_option_that_a_page_names_exists():
    known = set(re.findall(r"--[a-z-]+", text_of(ROOT / "docs/cli.md")))
    benchmarks = re.findall(r'"(--[a-z]+)"', text_of(ROOT / "benchmarks/speed.py"))
    named = {flag for page in PAGES for flag in re.findall(r"--[a-z][a-z-]+", text_of(page))}
    assert named - known - set(benchmarks) == set()


@pytest.mark.slow
def test_every_public_name_is_in_the_reference():
    page = text_of(ROOT / "docs/python.md")
    assert [name for name in seisporo.__all__ if f"`{name}`" not in page] == []
