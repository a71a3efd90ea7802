"""The process that Excel starts: python -m xlcurves.hosts.excel.server CLSID. With no CLSID it only loads."""

import atexit
import os
import sys


def main(clsid: str = "", start: str = "") -> None:
    """`start` only makes the command line a new one."""
    os.chdir(sys.prefix)  # Excel starts us in a workbook's folder, where Windows would look for DLLs
    from xlwings import _xlwindows, com_server

    atexit.unregister(_xlwindows.cleanup)  # it ends every Excel that shows no workbook
    import xlcurves.hosts.excel.bridge  # noqa: F401 (a fault in it should stop the start, not each call)

    if clsid:
        com_server.serve(clsid)


if __name__ == "__main__":
    main(*sys.argv[1:])
