"""Rebuild resources/fonts from Debian's package fonts-dejavu-core. The files are copied unchanged."""

import shutil
import tempfile
from pathlib import Path

from packages import PROJECT, unpack_debian_package

FILES = {
    "DejaVuSans.ttf": "usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
    "DejaVuSans-Bold.ttf": "usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf",
    "LICENSE.dejavu": "usr/share/doc/fonts-dejavu-core/copyright",
}


def main() -> None:
    target = PROJECT / "resources" / "fonts"
    target.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        unpack_debian_package("fonts-dejavu-core", Path(folder))
        for name, source in FILES.items():
            shutil.copyfile(Path(folder, source), target / name)


if __name__ == "__main__":
    main()
