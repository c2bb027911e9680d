"""Checks that must come before Qt starts, because it aborts without naming what it lacks."""

import ctypes
import os
import shutil
import sys

from plrgui.core.support.errors import InputError
from plrgui.system_packages import offer_to_install

# Each library, with its package on Debian and Ubuntu.
_ALWAYS = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libX11.so.6": "libx11-6",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_FOR_WAYLAND = {
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
}
_WITHOUT_WINDOW = "To construct a rule without the window, see `plrgui build --help`."


def require_desktop() -> None:
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        raise InputError(f"There is no display to open the window on. {_WITHOUT_WINDOW}")
    require_libraries(platform)
    if platform == "xcb" and not _x_server_answers():
        raise InputError(f"The display {os.environ['DISPLAY']} does not answer. {_WITHOUT_WINDOW}")


def require_libraries(platform: str) -> None:
    """Install what Qt needs where we are root on Debian, and otherwise say how."""
    wanted = _ALWAYS | {"xcb": _FOR_X11, "wayland": _FOR_WAYLAND}.get(platform, {})
    missing = [library for library in wanted if not _loads(library)]
    if not missing:
        return
    packages = [wanted[library] for library in missing]
    offer_to_install(packages, "Qt needs these system libraries")
    if all(map(_loads, missing)):
        return
    if shutil.which("apt-get"):
        remedy = f"Run: sudo apt-get install {' '.join(packages)}"
    elif shutil.which("dnf"):
        remedy = "Run: sudo dnf install " + " ".join(f"'{name}()(64bit)'" for name in missing)
    else:
        remedy = f"Install the packages that provide {', '.join(missing)}."
    raise InputError(f"Qt needs system libraries that are missing. {remedy}")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _x_server_answers() -> bool:
    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    # Left open: a server whose last client leaves resets itself, just as Qt connects.
    return bool(xlib.XOpenDisplay(None))
