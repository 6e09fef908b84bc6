"""The planner's desk: functions of tables, a plant and a checked plan. They change nothing, and store nothing."""

from core.planning.actuals import actual_of, record_actuals
from core.planning.as_planned import record_as_planned
from core.planning.attempts import Solver
from core.planning.closing_gaps import Closing, close_gaps
from core.planning.comparing import Comparison, compare
from core.planning.diagnosing import Diagnosis, Mend, diagnose
from core.planning.dragging import Drag, Drop, Preview
from core.planning.explaining import Explanation, explain_order, explain_run
from core.planning.leaving_out import orders_in_the_way, plan_the_rest
from core.planning.load import Bottleneck, bottleneck, time_split
from core.planning.order_book import OrderUpdate, close_orders, update_orders
from core.planning.pin_problems import PinConflict, pin_conflicts
from core.planning.pins import freeze, pin, unfreeze, unpin
from core.planning.promising import Promise, promise
from core.planning.replanning import Replan, replan
from core.planning.rolling import Rolled, roll_forward
from core.planning.splitting import Parts, join, split
from core.planning.supposing import suppose
from core.planning.tracing import Cause, Reason
from core.planning.what_if import breakdown, demand_up, extra_shift, fewer_people, late_delivery, rush_order
from core.planning.working_time import WeeklyShift, holidays, weekly_shifts, with_holidays, with_weekly_shifts

__all__ = [
    "Bottleneck",
    "Cause",
    "Closing",
    "Comparison",
    "Diagnosis",
    "Drag",
    "Drop",
    "Explanation",
    "Mend",
    "OrderUpdate",
    "Parts",
    "PinConflict",
    "Preview",
    "Promise",
    "Reason",
    "Replan",
    "Rolled",
    "Solver",
    "WeeklyShift",
    "actual_of",
    "bottleneck",
    "breakdown",
    "close_gaps",
    "close_orders",
    "compare",
    "demand_up",
    "diagnose",
    "explain_order",
    "explain_run",
    "extra_shift",
    "fewer_people",
    "freeze",
    "holidays",
    "join",
    "late_delivery",
    "orders_in_the_way",
    "pin",
    "pin_conflicts",
    "plan_the_rest",
    "promise",
    "record_actuals",
    "record_as_planned",
    "replan",
    "roll_forward",
    "rush_order",
    "split",
    "suppose",
    "time_split",
    "unfreeze",
    "unpin",
    "update_orders",
    "weekly_shifts",
    "with_holidays",
    "with_weekly_shifts",
]
