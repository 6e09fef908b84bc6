"""How often Python looks for garbage."""

import gc

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def collect_seldom() -> None:
    """Each checked plan is tens of thousands of new objects. By default Python would search the whole plant for
    garbage after every few plans, which takes as long as checking one."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
