#!/usr/bin/python3
"""Renews the manual's generated pages, checks the manual, and builds it as a site."""
import argparse
import os
import pathlib
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator

ROOT = pathlib.Path(__file__).resolve().parents[1]
SOURCES = (".cpp", ".hpp", ".py", ".yaml", ".sh", ".cmake")

COMMANDS_PAGE = """\
# Commands

<!-- Generated from `stiles COMMAND --help`; `scripts/manual.py update` renews it. -->

`stiles COMMAND --help` prints the same text, and `stiles --version` the version. Times take
[the units of a configuration](configuration.md#values), and [Files](files.md) lists the exit
statuses. An option with `...` may be repeated.
"""


def output(program: pathlib.Path, *words: str) -> str:
    return subprocess.run([program, *words], stdout=subprocess.PIPE, text=True, check=True).stdout


def command_section(name: str, help_text: str, seen: dict[str, str]) -> str:
    """`seen` has the command that first gave each meaning, so that a long one stands once."""
    summary, usage, *lines = re.sub(r"\n {20,}", "  ", help_text).splitlines()
    rows, notes = "", ""
    for line in lines:
        if line.startswith("  "):
            argument = re.fullmatch(r"  (\S+(?: [A-Z.][^ a-z]*(?= ))*) +(\S.*)", line)
            if argument is None:
                raise ValueError(f"cannot read this line of stiles {name} --help: {line}")
            form, meaning = argument.groups()
            if len(meaning.split()) > 10 and seen.setdefault(meaning, name) != name:
                meaning = f"As for [`{seen[meaning]}`](#stiles-{seen[meaning]})"
            if "--help" not in form:
                required = " (required)" if " REQUIRED" in form else ""
                meaning = meaning.replace("$", r"\$")
                rows += f"| `{form.replace(' REQUIRED', '')}` | {meaning}{required} |\n"
        elif line and not line.endswith(":"):
            notes += f"\n{line}\n"
    table = f"\n| Argument | Meaning |\n|---|---|\n{rows}" if rows else ""
    return f"\n## stiles {name}\n\n{summary}: `{usage.removeprefix('Usage: ')}`\n{table}{notes}"


def generated_pages(program: pathlib.Path) -> dict[str, str]:
    names = re.findall(r"^  ([a-z]+) ", output(program, "--help"), re.MULTILINE)
    seen: dict[str, str] = {}
    sections = [command_section(name, output(program, name, "--help"), seen) for name in names]
    return {"docs/configuration.md": output(program, "keys"),
            "docs/commands.md": COMMANDS_PAGE + "".join(sections)}


def stale_pages(root: pathlib.Path, program: pathlib.Path) -> Iterator[str]:
    for name, text in generated_pages(program).items():
        if not (root / name).is_file() or (root / name).read_text() != text:
            yield f"{name} is stale; run scripts/manual.py update"


def anchors(page: pathlib.Path) -> set[str]:
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose, re.MULTILINE)}


def source_files(root: pathlib.Path) -> Iterator[pathlib.Path]:
    for folder, below, names in os.walk(root):
        below[:] = [name for name in below if not re.fullmatch(r"build.*|runs|\..*", name)]
        yield from (pathlib.Path(folder, name) for name in names if name.endswith(SOURCES))


def missing_pages(root: pathlib.Path) -> Iterator[str]:
    """Those that a message, a help text or a comment names. Sphinx checks the pages' own links."""
    for path in source_files(root):
        for name, anchor in re.findall(r"([\w-]+\.md)\b(?:#([\w-]+))?", path.read_text()):
            pages = [page for page in (root / "docs" / name, root / name) if page.is_file()]
            if not pages or (anchor and anchor not in anchors(pages[0])):
                target = f"{name}#{anchor}" if anchor else name
                yield f"{path.relative_to(root)} names {target}, which does not exist"


def build_site(root: pathlib.Path) -> Iterator[str]:
    site = root / "build/manual"
    shutil.rmtree(site, ignore_errors=True)
    sphinx = [sys.executable, "-B", "-m", "sphinx", "-q", "-W", "--keep-going", "-b", "html"]
    if subprocess.run([*sphinx, "-c", root / "scripts/site", root, site]).returncode != 0:
        yield "the site did not build without warnings"
        return
    for page in site.rglob("*.html"):
        for address in re.findall(r'<(?:script|link|img)\b[^>]*"((?:https?:)?//[^"]*)',
                                  page.read_text()):
            yield f"{page.relative_to(root)} needs the network, for {address}"
    print(f"The manual is in {site / 'index.html'}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["update", "check", "site"],
                        help="check also builds the site, and site needs no program")
    parser.add_argument("--program", type=pathlib.Path, default=ROOT / "build/stiles")
    arguments = parser.parse_args()
    program = arguments.program.absolute()
    if arguments.task != "site" and not program.is_file():
        parser.error(f"there is no {program}; run ./setup first")
    faults: list[str] = []
    if arguments.task == "update":
        for name, text in generated_pages(program).items():
            (ROOT / name).write_text(text)
    if arguments.task == "check":
        faults += [*stale_pages(ROOT, program), *missing_pages(ROOT)]
    if arguments.task != "update":
        faults += build_site(ROOT)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
