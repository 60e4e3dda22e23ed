"""Who is let in: the password, and the names that the server answers to."""

import hmac
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from panel.auth import BasicAuthProvider, BasicLoginHandler
from tornado.httputil import url_concat
from tornado.web import Application, RequestHandler

from designlab.errors import DesignError, shown

_PAGES = Path(__file__).parents[1] / "ui"
_LOOPBACK = ("localhost", "127.0.0.1", "[::1]")
_HOST = re.compile(r"((?:\*\.)?[\w.-]+|\[[0-9a-f:.]+\])(:\d+)?", re.ASCII)


class Password(BasicAuthProvider):
    """Panel's own check would take a password for a file's name, and strip what is typed."""

    def __init__(self, password: str) -> None:
        self._password = password.encode(errors="replace")
        pages = {f"{page}_template": str(_PAGES / f"{page}.html") for page in ("login", "logout")}
        super().__init__(**pages)

    @property
    def login_handler(self) -> Any:
        password = self._password

        class Login(BasicLoginHandler):
            _login_template = self._login_template

            def _validate(self, username: str, stripped: str) -> bool:
                typed = stripped, self.get_argument("password", "", strip=False)
                return any(hmac.compare_digest(text.encode(), password) for text in typed)

            def post(self) -> None:
                if self._validate("", self.get_argument("password", "")):
                    super().post()
                else:  # as login.html expects. Panel would run it into the visitor's link
                    self.redirect(url_concat(self.request.uri, {"?error": "wrong"}))

        return Login


def in_url(address: str) -> str:
    """An IPv6 address needs brackets there."""
    return f"[{address}]" if address.count(":") > 1 and "[" not in address else address


def host_pattern(names: Iterable[str]) -> str:
    """Matches these hosts on any port, and this machine's names for itself."""
    patterns = []
    for name in (*names, *_LOOPBACK):
        if not (host := _HOST.fullmatch(in_url(name.strip().lower()))):
            raise DesignError(
                f"--allow-host takes a name such as lab.example.org, not {shown(name)}."
            )
        patterns.append(re.escape(host[1]).replace(r"\*", ".+"))
    return "|".join(patterns)


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.finish("This server does not answer to that name. See its --allow-host.\n")


def answer_only_to(application: Application, pattern: str) -> None:
    """Refuse every request for another host, on every route."""
    application.add_handlers(rf"(?!(?:{pattern})$).*", [(".*", _Refusal)])
