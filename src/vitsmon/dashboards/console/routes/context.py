"""What routes ask for: the collector, the caller in a role, a period and a page."""

from collections.abc import Callable, Sequence
from typing import Annotated, NamedTuple, TypeVar

from fastapi import Depends, HTTPException, Path, Query, Request
from fastapi.security import APIKeyCookie, HTTPAuthorizationCredentials, HTTPBearer

from vitsmon.collector.store import Store
from vitsmon.dashboards.console.gate import Caller
from vitsmon.dashboards.times import check_order, parse_time

COOKIE = "vitsmon_session"
MAX_PAGE = 1000
STATION = "/stations/{name:path}"
"""A name may hold slashes, so every route of a station ends in one fixed word."""

_bearer = HTTPBearer(auto_error=False, description="A token from `vitsmon access token`")
_cookie = APIKeyCookie(name=COOKIE, auto_error=False, description="From `POST /api/v1/session`")
_TIME = "ISO 8601 (UTC unless it has an offset), Unix seconds, or an age such as `24h`"

_Item = TypeVar("_Item")


async def _store(request: Request) -> Store:
    store: Store = request.app.state.collector.store
    return store


async def anyone(
    request: Request,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
    session: Annotated[str | None, Depends(_cookie)],
) -> Caller | None:
    caller: Caller | None = request.app.state.gate.identify(bearer and bearer.credentials, session)
    return caller


async def viewer(caller: Annotated[Caller | None, Depends(anyone)]) -> Caller:
    if caller is None:
        raise HTTPException(401, "sign in, or send a valid token", {"www-authenticate": "Bearer"})
    return caller


async def _operator(caller: Annotated[Caller, Depends(viewer)]) -> str:
    if caller.role != "operator":
        raise HTTPException(403, f"{caller.name} is a viewer, and only an operator can do this")
    return caller.name


TheStore = Annotated[Store, Depends(_store)]
OperatorName = Annotated[str, Depends(_operator)]
Name = Annotated[str, Path(description="A station's name, percent-encoded")]
Limit = Annotated[int, Query(ge=1, le=MAX_PAGE, description="The most that a page holds")]
OptionalLimit = Annotated[int | None, Query(ge=1, le=MAX_PAGE, description="All in one answer if left out")]
Cursor = Annotated[str | None, Query(max_length=200, description="The `next` of the page before")]
IdCursor = Annotated[int | None, Query(ge=1, description="The `next` of the page before")]


class Period(NamedTuple):
    start: float | None
    end: float | None

    def or_last_hour(self, now: float) -> tuple[float, float]:
        start = max(0.0, (now if self.end is None else self.end) - 3600) if self.start is None else self.start
        # A probe's clock may be a little ahead, and its newest reading still belongs in the answer.
        return start, max(start, now + 300) if self.end is None else self.end


async def _period(
    store: TheStore,
    start: Annotated[str, Query(alias="from", description=_TIME)] = "",
    end: Annotated[str, Query(alias="to", description="Likewise; not itself part of the period")] = "",
) -> Period:
    period = Period(*(parse_time(text, store.clock()) if text.strip() else None for text in (start, end)))
    if period.start is not None and period.end is not None:
        check_order(period.start, period.end)
    return period


ThePeriod = Annotated[Period, Depends(_period)]


def paged(
    items: Sequence[_Item], limit: int | None, cursor_of: Callable[[_Item], object]
) -> tuple[Sequence[_Item], str | None]:
    """The first `limit` items, and the cursor of the last of them if any were left over."""
    if limit is None or len(items) <= limit:
        return items, None
    return items[:limit], str(cursor_of(items[limit - 1]))
