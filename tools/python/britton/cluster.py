"""Spreads one large file over the workers of a Dask cluster. Needs the extra `britton[dask]`.

Only this process reads the input and writes the output, so workers need no shared file system.
"""

import argparse
import functools
import hashlib
import itertools
import json
import os
import sys
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._common import Limits, Options, native_group, native_options, stand_in_for

RECORD_FORMAT = 2


@functools.cache
def _subject(command: str, spelling: str, base: int, **limits: Unpack[Limits]) -> _native.Group:
    return stand_in_for(command, base, limits) or native_group(spelling, "", limits)


def _answer(job: dict[str, Any], limits: Limits, piece: "_native.Piece") -> tuple[bytes, str, bool, int]:
    subject = _subject(job["command"], job["group"], job["base"], **limits)
    return subject.answer(job["command"], job["format"], piece, native_options(job["options"]))


def _pieces(
    path: str, size: int, limits: Limits, column: str | None = None, holds_groups: bool = False
) -> "Iterator[_native.Piece]":
    splitter = _native.Splitter(path, column, limits.get("max_line_length", 0), holds_groups)
    while (piece := splitter.next(size)) is not None:
        yield piece


def _extent(piece: "_native.Piece") -> list[int]:
    """Its first line and its size."""
    return [piece[1], len(piece[3])]


def _progress(record: Path, output: Path, run: dict[str, Any]) -> dict[str, Any]:
    """How far an earlier run came."""
    if not output.exists() or output.stat().st_size == 0:
        return {}
    saved: dict[str, Any] = json.loads(record.read_text()) if record.exists() else {}
    if saved.get("format") not in (1, RECORD_FORMAT) or output.stat().st_size < saved["bytes"]:
        raise _native.Error(f"cannot resume {output}: {record} is missing, or is not its record")
    if saved["run"] != run:
        raise _native.Error(f"cannot resume {output}: the input, the group or the options have changed")
    return saved


def _skip(pieces: "Iterator[_native.Piece]", saved: dict[str, Any], path: str) -> bool:
    """Passes over the pieces that an earlier run has answered. Returns whether it had cut the file alike."""
    last = [_extent(piece) for piece in itertools.islice(pieces, saved["pieces"])][-1:]
    if saved["format"] == 1:
        return _native.has_queries_as_in_format_1(path)
    return bool(last == saved["last"])


def run(
    client: Any,
    path: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    command: str = "solve",
    group: str = "G(1,2)",
    base: int = 2,
    format: str = "text",
    resume: bool = False,
    piece_bytes: int | None = None,
    limits: Limits | None = None,
    column: str | None = None,
    **options: Unpack[Options],
) -> bool:
    """Writes the bytes that the command line would, and its messages to standard error.

    `client` is a distributed.Client. Returns whether there was no error.
    """
    limits = limits or {}
    if piece_bytes is None:
        # A line of a survey may take a second.
        piece_bytes = 1 << 10 if command == "survey" else 1 << 23
    target = Path(output)
    record = Path(f"{target}.dask-resume")
    if target.exists() and target.samefile(path):
        raise _native.Error(f"{target} is both input and output")
    if group.startswith("@"):
        group = b"".join(piece[3] for piece in _pieces(group[1:], 1 << 24, {})).decode(errors="replace")
    job = {"command": command, "group": group, "base": base, "format": format, "options": {"threads": 1} | options}

    def submit(piece: "_native.Piece") -> Any:
        # The piece travels inside its task, so the scheduler can run it again if a worker dies.
        return client.submit(functools.partial(_answer, job, limits, piece), key=f"britton-{os.urandom(8).hex()}")

    # A wrong call is refused before anything is written. Only the workers need have a GPU.
    nothing: _native.Piece = (os.fspath(path), 1, [], b"\n", False)
    if options.get("engine", "").startswith("cuda"):
        submit(nothing).result()
    else:
        _answer(job, limits, nothing)
    if warning := _subject(command, group, base, **limits).warning():
        print(warning, file=sys.stderr)
    with open(path, "rb") as stored:
        digest = hashlib.file_digest(stored, "blake2b").hexdigest()
    meaning = {name: value for name, value in options.items() if name in ("tietze", "blank_is_identity", "explain")}
    this_run = job | {"options": meaning, "input": [os.fspath(path), digest], "piece_bytes": piece_bytes}
    if column is not None:
        this_run["column"] = column
    done: dict[str, Any] = {
        "format": RECORD_FORMAT,
        "run": this_run,
        "pieces": 0,
        "last": [],
        "bytes": 0,
        "clean": True,
    }
    cut = functools.partial(_pieces, os.fspath(path), piece_bytes, limits, column, command == "survey")
    pieces = cut()
    if resume and (saved := _progress(record, target, this_run)):
        if _skip(pieces, saved, os.fspath(path)):
            done |= saved
        else:
            pieces = cut()

    unchecked = 0
    with target.open("r+b" if done["bytes"] else "wb") as out:

        def commit(answers: bytes) -> None:
            out.write(answers)
            out.flush()
            done["bytes"] = out.tell()
            draft = record.with_suffix(".tmp")
            draft.write_text(json.dumps(done))
            draft.replace(record)

        def deliver(future: Any, extent: list[int]) -> None:
            nonlocal unchecked
            answers, messages, has_errors, without_opinion = future.result()
            unchecked += without_opinion
            sys.stderr.write(messages)
            done.update(format=RECORD_FORMAT, pieces=done["pieces"] + 1, last=[extent])
            done["clean"] &= not has_errors
            commit(answers)

        out.truncate(out.seek(done["bytes"]))
        commit(_native.csv_header(command).encode() if format == "csv" and not done["bytes"] else b"")
        waiting: deque[tuple[Any, list[int]]] = deque()
        for piece in pieces:
            waiting.append((submit(piece), _extent(piece)))
            while len(waiting) > 2 * max(1, sum(client.nthreads().values())):
                deliver(*waiting.popleft())
        while waiting:
            deliver(*waiting.popleft())
    if unchecked:
        print(f"without a second opinion: {unchecked}", file=sys.stderr)
    if not resume:
        record.unlink()
    return bool(done["clean"])


def main() -> int:
    parser = argparse.ArgumentParser(prog="britton", description=__doc__)
    parser.add_argument("command")
    parser.add_argument("path", metavar="file")
    parser.add_argument("--scheduler", required=True, metavar="ADDRESS")
    parser.add_argument("-o", "--output", required=True)
    parser.add_argument("-g", "--group", default="G(1,2)")
    parser.add_argument("--column", metavar="NAME")
    parser.add_argument("--base", type=int, default=2)
    parser.add_argument("--format", choices=["text", "jsonl", "csv"], default="text")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--devices", default="0", metavar="LIST")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--piece-bytes", type=int)
    parser.add_argument("--blank-lines", choices=["skip", "identity"], default="skip")
    for flag in ("--resume", "--tietze", "--explain", "--verdict-only", "--cross-check"):
        parser.add_argument(flag, action="store_true")
    for name in Limits.__annotations__:
        parser.add_argument("--" + name.replace("_", "-"), type=float if name == "search_time" else int)
    arguments = vars(parser.parse_args())
    arguments["limits"] = {name: value for name in Limits.__annotations__ if (value := arguments.pop(name))}
    arguments["blank_is_identity"] = arguments.pop("blank_lines") == "identity"
    if arguments.pop("verdict_only"):
        arguments["command"] += " --verdict-only"
    try:
        from distributed import Client

        with Client(arguments.pop("scheduler")) as client:
            return 0 if run(client, **arguments) else 1
    except (ImportError, OSError, ValueError) as error:
        print(f"britton: {error}", file=sys.stderr)
        return 2
