"""The script that PyInstaller freezes."""

import os
import sys

from greenlogistics_app.__main__ import main

# The loader has read PyInstaller's library path by now. A browser or file manager that we start must not inherit it.
if sys.platform == "linux":
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    # An ordinary Python does this itself. Without it Qt complains, wherever no locale is set, as under cron.
    if not any(map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))):
        os.environ["LC_CTYPE"] = "C.UTF-8"
os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"

main()
