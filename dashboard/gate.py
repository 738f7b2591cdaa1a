"""What the server answers besides the pages themselves, and what it refuses."""

from urllib.parse import quote, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from dashboard import handover, lock

ACTIVITY_PATH = "/activity"
VISIT_HEADER = "X-Visit"  # no page of another origin may send a header of its own
_UPLOADS = "/_stcore/upload_file/"  # then the id of the session
# Streamlit would give these to anyone who asks. Downloads and pictures go by `widgets.downloads` instead.
_CLOSED = ("/media/", "/_stcore/metrics")
_GONE = "This address no longer answers; go back to CPET Kinetics and download the file again."
_TO_PROVIDER = "/auth/login"
_NO_PROVIDER = "The hospital's sign-in can't be reached; go back and try again, or ask an administrator."
_HEADERS = {"X-Frame-Options": "DENY", "Referrer-Policy": "same-origin"}


def _download(request: Request) -> Response:
    file = handover.collect(request.url.path)
    if file is None:
        return PlainTextResponse(_GONE, 404)
    named = f"attachment; filename*=utf-8''{quote(file.name, safe='', errors='replace')}"
    headers = {"Content-Disposition": named, "Cache-Control": "no-store"}
    return Response(file.content, headers=headers, media_type=file.mime)


def _activity(request: Request) -> Response:
    response = Response(status_code=204)
    visit = lock.note_activity(request.headers.get(VISIT_HEADER, ""))
    if visit and visit.login:
        secure = request.url.scheme == "https"
        response.set_cookie(lock.cookie_name(), visit.token, secure=secure, httponly=True, samesite="strict")
    return response


ROUTES = [Route(handover.PATH + "{token}", _download), Route(ACTIVITY_PATH, _activity, methods=["POST"])]


class Gate:
    """Middleware around all of Streamlit's own routes."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        provider_failed = False

        async def answer(message: Message) -> None:
            nonlocal provider_failed
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
                provider_failed = scope["path"] == _TO_PROVIDER and message["status"] >= 400
            if not provider_failed:
                await send(message)

        await (_refusal(scope) or self._app)(scope, receive, answer)
        if provider_failed:
            await PlainTextResponse(_NO_PROVIDER, 502)(scope, receive, send)


def _refusal(scope: Scope) -> ASGIApp | None:
    if scope["type"] == "websocket":
        # Streamlit trusts every page of this computer, and the browser would send such a page's cookies along.
        headers = Headers(scope=scope)
        return None if urlsplit(headers.get("origin", "")).netloc == headers.get("host") else WebSocketClose(1008)
    path = scope.get("path", "")
    if path.startswith(_CLOSED):
        return PlainTextResponse(_GONE, 404)
    if path.startswith(_UPLOADS) and not lock.admits_session(path.removeprefix(_UPLOADS).partition("/")[0]):
        return PlainTextResponse("The dashboard is locked; open it and add the file again.", 403)
    return None
