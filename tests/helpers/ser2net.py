"""Debian's ser2net, as a bridge on loopback."""

import shutil
import socket

_ACCEPTERS = {"socket": "tcp", "rfc2217": "telnet(rfc2217),tcp"}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def prepare(folder, scheme, device):
    """Return the command that runs a bridge to a device, and the bridge's URL."""
    port = free_port()
    config = folder / "ser2net.yaml"
    config.write_text(
        "connection: &tv\n"
        f"  accepter: {_ACCEPTERS[scheme]},127.0.0.1,{port}\n"
        f"  connector: serialdev,{device},9600n81,local\n"
    )
    program = shutil.which("ser2net") or "/usr/sbin/ser2net"
    return [program, "-n", "-u", "-c", config], f"{scheme}://127.0.0.1:{port}"
