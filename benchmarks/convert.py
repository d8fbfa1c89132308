"""Turn an XCSP 2.1 or DIMACS file into a catalogue: `python -m benchmarks.convert FILE DIR`."""

import csv
import io
import json
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from benchmarks.formats import Problem, Table, read_problem
from rules.errors import InputError, quoted

_MOST_INLINE_ROWS = 8


def convert(file: Path, folder: Path) -> str:
    """Write the catalogue into a new or empty folder, and give its family's name."""
    problem = read_problem(file)
    for variable in problem.variables:
        if "=" in variable.name or not variable.name.isprintable() or len(variable.name) > 200:
            raise InputError(
                f"{file}: {quoted(variable.name)} cannot name an option, "
                "which takes up to 200 printable characters other than =."
            )
    family = re.sub(r"[^A-Za-z0-9._-]+", "-", problem.name).strip("._-")[:60] or "converted"
    _write(folder, _files(problem, family, file.name))
    return family


def _files(problem: Problem, family: str, source: str) -> dict[str, str]:
    """The content of each file, with catalog.toml last."""
    source = "".join(filter(str.isprintable, source))
    files = {"README.md": f"# {family}\n\nConverted from `{source}` by `benchmarks.convert`.\n"}
    lines = ["format = 1", f"name = {_toml(family)}", f"source = {_toml(source)}"]
    for variable in problem.variables:
        lines += ["", f"[options.{_toml(variable.name)}]", f"values = {_toml(variable.values)}"]
    for name, table in named_tables(problem).items():
        variables = [problem.variables[position] for position in table.scope]
        keys = [variable.name for variable in variables]
        rows = [
            [variable.values[at] for variable, at in zip(variables, row, strict=True)]
            for row in table.rows.tolist()
        ]
        lines += ["", f"[tables.{name}]", f"keys = {_toml(keys)}"]
        if table.excludes or not rows:
            lines.append("excludes = true")
        if len(rows) <= _MOST_INLINE_ROWS:
            # A table needs a row, so one that allows nothing excludes everything.
            lines.append(f"rows = {_toml(rows or [['*'] * len(keys)])}")
        else:
            files[f"{name}.csv"] = _csv([keys, *rows])
            lines.append(f'files = ["{name}.csv"]')
    return files | {"catalog.toml": "\n".join(lines) + "\n"}


def named_tables(problem: Problem) -> dict[str, Table]:
    """By the file's names, made into identifiers that differ even regardless of letter case."""
    taken = {variable.name.lower() for variable in problem.variables}
    named = {}
    for table in problem.tables:
        if table.excludes and not len(table.rows):
            continue
        stem = re.sub(r"[^A-Za-z0-9_]|^(?=[0-9])", "_", table.name)[:50]
        name, number = stem, 1
        while name.lower() in taken:
            number += 1
            name = f"{stem}_{number}"
        taken.add(name.lower())
        named[name] = table
    return named


def _toml(value: object) -> str:
    """Printable text, numbers and lists of them are the same in JSON and TOML."""
    return json.dumps(value, ensure_ascii=False)


def _csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()


def _write(folder: Path, files: dict[str, str]) -> None:
    """The last file makes the folder a catalogue, so each appears only once it is whole."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise InputError(f"{folder} is not empty; name a new or empty folder.")
        for name, content in files.items():
            draft = folder / f"{name}.draft"
            draft.write_text(content, encoding="utf-8")
            draft.replace(folder / name)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}.") from None


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def main(file: Path, folder: Path) -> None:
    """Turn FILE (XCSP 2.1 or DIMACS CNF, gzipped or not) into a catalogue in the folder DIR."""
    try:
        click.echo(f"Wrote the family {convert(file, folder)} to {folder}.")
    except InputError as error:
        click.echo(error, err=True)
        sys.exit(2)


if __name__ == "__main__":
    main()
