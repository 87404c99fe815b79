"""Run one job, a plan or a bound: solve.py ORDER"""

import sys

from crewroute.study.steps import Order, carry_out, leaving_at_ctrl_c

with leaving_at_ctrl_c():
    carry_out(Order.model_validate_json(sys.argv[1]))
