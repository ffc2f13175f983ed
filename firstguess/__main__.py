"""python -m firstguess"""

import sys

from analysis_lib.cli.main import program

if __name__ == "__main__":
    sys.exit(program())
