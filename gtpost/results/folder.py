"""Puts a set of outputs into a folder whole, or not at all."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gtpost.errors import OutputError


@contextmanager
def replacing(
    folder: Path, outdated: Iterable[str] = (), inputs: Iterable[Path] = ()
) -> Iterator[Path]:
    """Yields a scratch folder, whose files go into `folder` if no error is raised.

    Files named in `outdated` belong to the earlier outputs and are removed with them, so that an
    old map never stands beside a new verdict. Every other file in `folder` is left alone.
    """
    created = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".gtpost-", dir=folder))
        try:
            new = scratch / "new"
            new.mkdir()
            yield new
            written = [path.relative_to(new) for path in sorted(new.rglob("*")) if path.is_file()]
            names = list(dict.fromkeys([*written, *map(Path, outdated)]))
            _protect(folder, names, inputs)
            _swap(folder, names, new, scratch / "old")
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise OutputError(
            f"{folder}: the results cannot be written ({error.strerror or error}). Earlier ones "
            "are unchanged. Close any program that holds them open, or choose a folder with -o."
        ) from None
    finally:
        if created:
            with suppress(OSError):
                folder.rmdir()


def _protect(folder: Path, names: list[Path], inputs: Iterable[Path]) -> None:
    sources = {path.resolve() for path in inputs}
    for target in (folder / name for name in names):
        if target.resolve() in sources or target.is_dir():
            what = "a folder" if target.is_dir() else "an input"
            raise OutputError(
                f"{target}: this is {what}, and the results would replace it. "
                "Choose another folder with -o."
            )


def _swap(folder: Path, names: list[Path], new: Path, old: Path) -> None:
    moves = [(folder / name, old / name) for name in names if (folder / name).exists()]
    moves += [(new / name, folder / name) for name in names if (new / name).exists()]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
    for emptied in {(folder / name).parent for name in names} - {folder}:
        with suppress(OSError):
            emptied.rmdir()
