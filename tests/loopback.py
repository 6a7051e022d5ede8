"""A guard that fails any test which tries to reach beyond this machine."""

import ipaddress
import select
import socket
import socketserver

attempts = []


def is_loopback(host):
    try:
        return host in (None, "", "localhost") or ipaddress.ip_address(host).is_loopback or host in ("0.0.0.0", "::")
    except ValueError:
        return False


def refuse(host):
    if not is_loopback(host.decode() if isinstance(host, bytes) else host):
        attempts.append(host)
        raise OSError(f"tests may not reach {host}")


class _Proxy(socketserver.StreamRequestHandler):
    def handle(self):
        attempts.append(self.rfile.readline().decode(errors="replace").strip())


def install(patch):
    """This process's sockets are watched. Those of its children go by way of a proxy that passes nothing on."""
    look_up, connect = socket.getaddrinfo, socket.socket.connect

    def guarded_look_up(host, *arguments, **keywords):
        refuse(host)
        return look_up(host, *arguments, **keywords)

    def guarded_connect(self, address):
        if isinstance(address, tuple):
            refuse(address[0])
        return connect(self, address)

    patch.setattr(socket, "getaddrinfo", guarded_look_up)
    patch.setattr(socket.socket, "connect", guarded_connect)
    proxy = socketserver.TCPServer(("127.0.0.1", 0), _Proxy)
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        value = "127.0.0.1,localhost" if name == "no_proxy" else f"http://127.0.0.1:{proxy.server_address[1]}"
        patch.setenv(name, value)
        patch.setenv(name.upper(), value)
    return proxy


def callers(proxy):
    """What has tried to get out since the last call. No thread listens meanwhile, since one would forbid forks."""
    while select.select([proxy], [], [], 0)[0]:
        proxy.handle_request()
    tried = list(attempts)
    attempts.clear()
    return tried
