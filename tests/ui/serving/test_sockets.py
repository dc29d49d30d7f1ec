import socket

from kaczmarz_ui.serving.sockets import send_promptly


def test_connections_to_the_port_do_not_wait_for_acknowledgements():
    with socket.create_server(("127.0.0.1", 0)) as ours, socket.socket() as other:
        send_promptly(ours.getsockname()[1])
        with socket.create_connection(ours.getsockname()), ours.accept()[0] as accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        assert not other.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
