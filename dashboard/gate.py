"""What the server answers besides the pages themselves."""

from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from dashboard import handover

_GONE = "This address no longer answers; go back to CPET Kinetics and download the file again."


def _download(request: Request) -> Response:
    file = handover.collect(request.url.path)
    if file is None:
        return PlainTextResponse(_GONE, 404)
    named = f"attachment; filename*=utf-8''{quote(file.name, safe='', errors='replace')}"
    return Response(
        file.content, headers={"Content-Disposition": named, "Cache-Control": "no-store"}, media_type=file.mime
    )


ROUTES = [Route(handover.PATH + "{token}", _download)]
