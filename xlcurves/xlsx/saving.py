"""An output appears whole or not at all, and never in the place of an input."""

import errno
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from xlcurves.errors import InputError
from xlcurves.messages import Text
from xlcurves.messages.files import Saving


def check_targets(targets: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a target that is an input or is open in a spreadsheet."""
    sources = list(inputs)
    for target in targets:
        if target.is_dir():
            raise InputError(Saving.TARGET_IS_A_FOLDER(target=target))
        if not target.exists():
            continue
        if any(target.samefile(source) for source in sources):
            raise InputError(Saving.TARGET_IS_AN_INPUT(target=target))
        for lock in (f"~${target.name}", f"~${target.name[2:]}", f".~lock.{target.name}#"):
            if target.with_name(lock).exists():
                raise InputError(Saving.TARGET_IS_OPEN(target=target, lock=lock))


@contextmanager
def replacing(*targets: Path) -> Iterator[list[Path]]:
    """Give a draft path for each target of one folder. If the block ends well, the drafts replace the targets."""
    check_targets(targets)
    folder = targets[0].parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".xlcurves-", dir=folder, ignore_cleanup_errors=True) as scratch:
            # The drafts lie outside the private scratch folder, whose permissions Windows would pass on to them.
            drafts = [folder / f"{Path(scratch).name}-{target.name}" for target in targets]
            try:
                yield drafts
                _swap(drafts, targets, Path(scratch))
            finally:
                for draft in drafts:
                    with suppress(OSError):  # which would hide the first cause
                        draft.unlink()
    except OSError as error:
        target = targets[0] if len(targets) == 1 else folder
        raise InputError(Saving.NOT_WRITTEN(target=target, cause=cause_of(error))) from None


def _swap(drafts: Sequence[Path], targets: Sequence[Path], scratch: Path) -> None:
    """The last file is replaced in one step; the others are set aside first, so that a failure can be undone."""
    done: list[Path] = []
    try:
        for draft, target in zip(drafts, targets, strict=True):
            if target != targets[-1] and target.exists():
                target.replace(scratch / target.name)
            draft.replace(target)
            done.append(target)
    except BaseException:
        for target in done:
            target.unlink()
        for old in list(scratch.iterdir()):
            old.replace(targets[0].with_name(old.name))
        raise


def cause_of(error: OSError) -> Text:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return Saving.DISK_FULL()
    if isinstance(error, PermissionError):
        return Saving.LOCKED_OR_FORBIDDEN()
    return (error.strerror or str(error)).lower()
