"""Print every ratio, or those of the groups named as arguments. The exit status is 1 if a target is missed."""

import importlib
import os
import platform
import sys

GROUPS = ("plane", "sphere", "window", "reading", "coded", "methods", "kriging", "volume")


def main() -> int:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.")
    print("Peer: fast-barnes-py's optimized_convolution, n = 4, warm, on the paper's setup.\n")
    print(f"{'ours | theirs':66}{'ours':>12}{'theirs':>12}{'ratio':>10}  target")
    met = True
    for group in sys.argv[1:] or GROUPS:
        for result in importlib.import_module(group).measure():
            print(result, flush=True)
            met &= result.met
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
