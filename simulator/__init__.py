"""Simulated LG sets on a pty or a loopback TCP port.

They are written from LG's manuals and share no code or tables with the
integration, so that a misread manual cannot pass its own test.
"""

from .cable import Cable
from .ports import PtyPort, TcpPort
from .tv import TV, Fault

__all__ = ["TV", "Cable", "Fault", "PtyPort", "TcpPort"]
