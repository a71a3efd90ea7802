"""Excel names a file on OneDrive or SharePoint by its web address, which Python can't open."""

import re
from pathlib import Path
from urllib.parse import unquote

from xlcurves.errors import InputError
from xlcurves.messages.hosts.excel import Buttons

_PERSONAL = re.compile(r"(?i)^(https://d\.docs\.live\.net)/[0-9a-f]{8,}\b")  # then comes the account's number


def _synced_folders() -> dict[str, str]:
    """Each folder that OneDrive keeps on this PC, by its web address."""
    from xlwings.utils import get_url_to_mount

    return dict(get_url_to_mount())


def local_path(place: str) -> Path:
    """The file's place on this PC. Its folder must be there, though the file need not be yet."""
    if not re.match(r"(?i)https?://", place):
        return Path(place)
    address = _plain(place)
    for root, folder in _synced_folders().items():
        start = _plain(root).rstrip("/") + "/"
        path = Path(folder, address[len(start) :])
        if address.lower().startswith(start.lower()) and path.parent.is_dir():
            return path
    raise InputError(Buttons.NOT_ON_THIS_PC(address=place))


def _plain(address: str) -> str:
    return _PERSONAL.sub(r"\1", unquote(address).replace("\\", "/"))
