import asyncio
import http.client
import shutil
import socket
import ssl
import subprocess
from urllib.parse import urlsplit

import pytest
from starlette.responses import PlainTextResponse

from myoexo import MyoexoError
from myoexo_ros.config import TabletSettings
from myoexo_ros.tablet.server import Server


def serve(**settings):
    return Server(PlainTextResponse("page"), TabletSettings(**settings), lambda: asyncio.sleep(0))


@pytest.mark.skipif(not shutil.which("openssl"), reason="no openssl to make a certificate")
def test_tls_serves_the_page_with_a_secure_cookie(tmp_path):
    certificate, key = str(tmp_path / "certificate.pem"), str(tmp_path / "key.pem")
    make = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=robot -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    server = serve(certificate=certificate, key=key)
    try:
        url = urlsplit(server.address)
        connection = http.client.HTTPSConnection(
            url.netloc, context=ssl.create_default_context(cafile=certificate)
        )
        connection.request("GET", f"/?{url.query}", headers={"Origin": f"https://{url.netloc}"})
        response = connection.getresponse()
        assert (url.scheme, response.read()) == ("https", b"page")
        assert "Secure" in response.getheader("set-cookie")
        connection.close()
    finally:
        server.close()


def test_a_missing_certificate_is_named(tmp_path):
    with pytest.raises(MyoexoError, match=r"none\.pem"):
        serve(certificate=str(tmp_path / "none.pem"), key=str(tmp_path / "none.key"))


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(MyoexoError, match="--ui-port"):
        serve(port=taken.getsockname()[1])
