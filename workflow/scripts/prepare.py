"""Compile the methods' kernels: prepare.py METHOD…"""

import sys

from crewroute.model.leaving import leaving_promptly
from crewroute.study.steps import prepare

with leaving_promptly():
    prepare(sys.argv[1:])
