"""How quick a set is. Each pace gives values for attributes of `TV`, in seconds."""

from typing import Any

PACES: dict[str, dict[str, Any]] = {
    "quick": {
        "reply_time": 0.02,
        "start_time": 8.0,
        "ready_time": 0.0,
        "restart_time": 0.0,
        "pauses": {},
    },
    # As slow as the sets in public records.
    "slow": {
        "reply_time": 0.19,
        "start_time": 2.0,
        "ready_time": 20.0,
        "restart_time": 50.0,
        "pauses": {"xb": 1.5, "kb": 1.5, "dx": 1.0, "kd 00": 4.0},
    },
}
