"""What someone who has never run the built app waits for, and its size. It needs Linux, Xvfb and xdotool.

    python3 packaging/bootstrap.py build --app-only
    python tests/benchmarks/startup.py [APP_FOLDER]

Each launch has a new, empty home. The times are read off the screen: the window is up once it is painted, and the
first plans show once coloured points are in the front's plot.
"""

import argparse
import mmap
import os
import statistics
import struct
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

WIDTH, HEIGHT = 1366, 768
# Where the default layout has the plot and the Solve button.
FRONT = np.s_[175:400, 75:490]
SOLVE_BUTTON = np.s_[30:55, 1260:1350]


@contextmanager
def running(command, **keywords):
    with subprocess.Popen(command, **keywords) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def display(folder):
    """Its name, and its pixels as they change."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder, "-noreset"]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        name = f":{server.stdout.readline().strip()}"
        with Path(folder, "Xvfb_screen0").open("rb") as file:
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        header = struct.unpack(">25I", memory[:100])
        start = header[0] + 12 * header[19]  # An XWD file: the header, the colour map, the pixels.
        yield name, np.frombuffer(memory, np.uint8, HEIGHT * WIDTH * 4, start).reshape(HEIGHT, WIDTH, 4)


def coloured(pixels):
    blue, green, red = (pixels[::2, ::2, channel].astype(np.int16) for channel in range(3))
    return int(((abs(red - green) > 60) | (abs(green - blue) > 60) | (abs(blue - red) > 60)).sum())


def seconds_until(condition, started, what):
    while not condition():
        if time.perf_counter() - started > 60:
            raise SystemExit(f"After a minute, {what}.")
        time.sleep(0.01)
    return time.perf_counter() - started


def processor_seconds(pid):
    """Of the main thread. Unlike the clock, it does not grow when the machine is busy."""
    fields = Path(f"/proc/{pid}/task/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def forget_files(app):
    """As after a restart, the app must then be read from the disk."""
    for path in app.rglob("*"):
        if path.is_file():
            with path.open("rb") as file:
                os.fsync(file.fileno())
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def first_use(app, pause, keep):
    with tempfile.TemporaryDirectory() as home, display(home) as (name, screen):
        environment = {"HOME": home, "DISPLAY": name, "LANG": "C.UTF-8", "PATH": os.environ["PATH"]}
        started = time.perf_counter()
        with running([app / "greenlogistics"], env=environment, cwd=home) as process:
            window = seconds_until(lambda: coloured(screen[SOLVE_BUTTON]) > 200, started, "there is no window")
            work = processor_seconds(process.pid)
            time.sleep(pause)
            before = coloured(screen[FRONT])
            started = time.perf_counter()
            subprocess.run(["xdotool", "mousemove", "1305", "42", "click", "1"], env=environment, check=True)
            plans = seconds_until(lambda: coloured(screen[FRONT]) > before + 5, started, "the plot has no plans")
            if keep is not None:
                keep.write_bytes(f"P6 {WIDTH} {HEIGHT} 255\n".encode() + screen[:, :, 2::-1].tobytes())
        if any(Path(home).rglob("*.kernel")):
            raise SystemExit("The app compiled kernels.")
    return window, work, plans


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("app", nargs="?", type=Path, default=Path(__file__).parents[2] / "dist" / "GreenLogistics")
    parser.add_argument("--launches", type=int, default=5)
    parser.add_argument("--keep", type=Path, metavar="FILE.ppm", help="the screen as the first plans were counted")
    args = parser.parse_args()
    app = args.app.resolve()
    size = sum(path.lstat().st_size for path in app.rglob("*") if not path.is_dir()) / 1e6
    print(f"Installed size: {size:.0f} MB (target 450 MB)\n")
    print("| App's files | Solve pressed | Window up (target 2 s) | Its processor time | First plans (target 1 s) |")
    print("| --- | --- | --- | --- | --- |")
    for from_disk, pause in ((False, 2.0), (False, 0.0), (True, 2.0)):
        times = []
        for _ in range(args.launches):
            if from_disk:
                forget_files(app)
            times.append(first_use(app, pause, args.keep))
        cells = [f"{statistics.median(each):.2f} s (worst {max(each):.2f})" for each in zip(*times, strict=True)]
        case = ["on disk" if from_disk else "in memory", f"after {pause:g} s" if pause else "at once"]
        print(f"| {' | '.join(case + cells)} |", flush=True)


if __name__ == "__main__":
    main()
