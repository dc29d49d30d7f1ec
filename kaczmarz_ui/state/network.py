"""Find the addresses at which students can reach this computer, without using the network."""

import os
from ipaddress import ip_address
from urllib.parse import urlsplit

import ifaddr

from kaczmarz_core import InputError

ADDRESS_VARIABLE = "KACZMARZ_ADDRESS"
# The names of virtual network adapters begin like this. Students can rarely reach those.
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
    """Return this computer's IPv4 addresses on networks. Those of real adapters come first."""
    adapters = sorted(ifaddr.get_adapters(), key=lambda a: a.nice_name.lower().startswith(VIRTUAL))
    found = (ip_address(ip.ip) for a in adapters for ip in a.ips if isinstance(ip.ip, str))
    return [str(address) for address in found if not (address.is_loopback or address.is_link_local)]


def is_local(url: str) -> bool:
    """Say whether a URL works on this computer only."""
    return urlsplit(url).hostname in {"127.0.0.1", "localhost", "::1"}


def checked_address(text: str, port: int) -> str:
    """Return the app's root as a URL that ends in a slash. A bare host name gets `port` added."""
    try:
        parts = urlsplit(text.strip() if "://" in text else f"http://{text.strip()}")
        if parts.port is None and "://" not in text and not parts.path.strip("/"):
            parts = parts._replace(netloc=f"{parts.netloc}:{port}")
        if parts.scheme in {"http", "https"} and parts.hostname and " " not in parts.netloc:
            return f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/')}/"
    except ValueError:
        pass
    raise InputError(f"{text!r:.60} is not an address. Give one such as http://lab.example:{port}.")


def for_others(root: str, *, listening: bool) -> list[str]:
    """Return addresses of the app to give to other people, the most likely to work first.

    `root` is the address that the user's own browser has. This computer's network addresses are
    included only if the server is `listening` on the network.
    """
    parts, mine = urlsplit(root), addresses() if listening else []
    direct = is_local(root) or parts.hostname in mine
    port = f":{parts.port}" if parts.port else ""
    others = [parts._replace(netloc=f"{host}{port}").geturl() for host in mine if direct]
    found = [*others, root] if is_local(root) else [root, *others]
    return list(dict.fromkeys(filter(None, [os.environ.get(ADDRESS_VARIABLE), *found])))
