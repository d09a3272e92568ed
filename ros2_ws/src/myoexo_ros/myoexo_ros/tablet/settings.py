"""The settings of the `tablet` node."""

from typing import Self

from pydantic import model_validator

from myoexo.errors import MyoexoError
from myoexo.settings import Settings, setting


class TabletSettings(Settings):
    host: str = setting("127.0.0.1", "The address to listen on. A real tablet needs this machine's own.")
    port: int = setting(0, "The port to listen on; 0 takes a free one.", low=0, high=65535)
    names: tuple[str, ...] = setting((), "Host names by which a browser may also ask for this machine.")
    certificate: str = setting("", "A PEM certificate. With `key` it turns TLS on.")
    key: str = setting("", "The file of the certificate's private key.")

    @model_validator(mode="after")
    def _check_tls(self) -> Self:
        if bool(self.certificate) != bool(self.key):
            raise MyoexoError("TLS needs both certificate and key")
        return self
