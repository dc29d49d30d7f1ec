"""This computer's addresses, as students would reach it. Nothing is sent anywhere."""

from ipaddress import ip_address
from urllib.parse import urlsplit

import ifaddr

VIRTUAL = (
    "docker",
    "br-",
    "veth",
    "virbr",
    "vmnet",
    "vbox",
    "virtualbox",
    "hyper-v",
    "utun",
    "tun",
)


def addresses() -> list[str]:
    """Return the IPv4 addresses on networks, those of real adapters first."""
    adapters = sorted(ifaddr.get_adapters(), key=lambda a: a.nice_name.lower().startswith(VIRTUAL))
    found = (ip_address(ip.ip) for a in adapters for ip in a.ips if isinstance(ip.ip, str))
    return [str(address) for address in found if not (address.is_loopback or address.is_link_local)]


def is_local(url: str) -> bool:
    """Say whether a URL works on this computer only."""
    return urlsplit(url).hostname in {"127.0.0.1", "localhost", "::1"}


def for_others(url: str) -> str:
    """Put this computer's network address in place of a local one, if it has any."""
    parts = urlsplit(url)
    if not (is_local(url) and (found := addresses())):
        return url
    return parts._replace(netloc=f"{found[0]}:{parts.port or 80}").geturl()
