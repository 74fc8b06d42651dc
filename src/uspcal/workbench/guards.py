"""What every request must pass, and the folder and language within which it is then answered."""

import secrets
from pathlib import Path

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from uspcal.files import confined_to
from uspcal.language import _, languages, speaking
from uspcal.workbench.errors import failure, refusal

LOOPBACK = "127.0.0.1"
UPLOAD_BYTES = 500_000_000  # of one request
LANGUAGE_COOKIE = "uspcal_language"

_YEAR_SECONDS = 365 * 24 * 3600
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guards:
    def __init__(self, app: ASGIApp, folder: Path, token: str, port: int) -> None:
        self._app, self._folder, self._token = app, folder, token
        self._hosts = {f"{host}:{port}".removesuffix(":80") for host in (LOOPBACK, "localhost")}
        self._cookie = f"uspcal_token_{port}"  # a browser shares its cookies among ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return

        has_begun = False

        async def send_with_headers(message: Message) -> None:
            nonlocal has_begun
            if message["type"] == "http.response.start":
                has_begun = True
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        request = Request(scope)
        with speaking(_language_of(request)), confined_to(self._folder):
            answer = self._refusal(request) or self._welcome(request) or self._app
            try:
                await answer(scope, _limited(receive), send_with_headers)
            except Exception as error:  # FastAPI's own handler would answer without the language and the headers
                if has_begun:
                    raise
                await failure(request, error)(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Response | None:
        headers = request.headers
        reopen = _("Open the address that “uspcal serve” printed, with its token.")
        if headers.get("host") not in self._hosts:
            return refusal(request, 400, _("The workbench answers only at its own address."), reopen)
        own = f"http://{headers['host']}"
        if headers.get("origin", own) != own or headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
            return refusal(request, 403, _("This request comes from another site."), reopen)
        if request.scope["path"].startswith("/static/"):  # the same for everyone, and the page of a refusal needs it
            return None
        bearer = headers.get("authorization", "").removeprefix("Bearer ")
        is_named = self._is_token(bearer) or self._is_token(request.query_params.get("token", ""))
        if not (is_named or self._is_token(request.cookies.get(self._cookie, ""))):
            return refusal(request, 401, _("The token is missing, or is that of an earlier start."), reopen)
        # A browser sends the cookie by itself, so a change must also say where it comes from.
        if not (is_named or request.method in ("GET", "HEAD") or "origin" in headers):
            return refusal(request, 403, _("This request does not say which site it comes from."), reopen)
        if (length := headers.get("content-length", "")).isdecimal() and int(length) > UPLOAD_BYTES:
            return refusal(request, 413, _too_large())
        return None

    def _is_token(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), self._token.encode())

    def _welcome(self, request: Request) -> Response | None:
        """Moves the token and a choice of language from the address into cookies."""
        token, language = request.query_params.get("token"), request.query_params.get("lang")
        if request.method != "GET" or request.scope["path"].startswith("/api/") or not (token or language):
            return None
        response = RedirectResponse(request.url.remove_query_params(["token", "lang"]), 303)
        if token and self._is_token(token):
            response.set_cookie(self._cookie, token, httponly=True, samesite="strict")
        if language and language in languages():
            response.set_cookie(LANGUAGE_COOKIE, language, max_age=_YEAR_SECONDS, samesite="strict")
        return response


def _language_of(request: Request) -> str:
    accepted = [each.strip()[:2].lower() for each in request.headers.get("accept-language", "").split(",")]
    known = languages()
    return next((each for each in [request.cookies.get(LANGUAGE_COOKIE, ""), *accepted] if each in known), known[0])


def _limited(receive: Receive) -> Receive:
    """For a body that does not declare its length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > UPLOAD_BYTES:
            raise HTTPException(413, _too_large())
        return message

    return counting


def _too_large() -> str:
    return _(
        "An upload may hold {size:amount} MB at most. Copy a larger file into the folder yourself.",
        size=UPLOAD_BYTES / 1e6,
    )
