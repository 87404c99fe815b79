"""Compile the methods' kernels: prepare.py METHOD…"""

import sys

from crewroute.study.steps import leaving_at_ctrl_c, prepare

with leaving_at_ctrl_c():
    prepare(sys.argv[1:])
