"""Signing in and out."""

from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from pydantic import BaseModel, Field

from vitsmon.dashboards.console.accounts import MAX_NAME_LENGTH, MAX_PASSWORD_LENGTH
from vitsmon.dashboards.console.gate import FAILURE_SECONDS, SESSION_SECONDS, Caller, TooManyAttemptsError
from vitsmon.dashboards.console.routes.context import COOKIE, anyone
from vitsmon.dashboards.console.shapes import Shape

router = APIRouter(tags=["access"])


class Credentials(BaseModel):
    name: str = Field(max_length=MAX_NAME_LENGTH)
    password: str = Field(max_length=MAX_PASSWORD_LENGTH, description="Or the token of that name")


class Session(Shape):
    user: Caller | None = Field(description="Null when credentials are needed")


@router.get("/session")
async def who_am_i(caller: Annotated[Caller | None, Depends(anyone)]) -> Session:
    return Session(user=caller)


@router.post("/session", status_code=204)
def sign_in(credentials: Credentials, request: Request, response: Response) -> None:
    """Sets the session cookie. Scripts send a token with each request instead."""
    client = request.client.host if request.client else ""
    try:
        session = request.app.state.gate.sign_in(credentials.name, credentials.password, client)
    except TooManyAttemptsError:
        wait = {"retry-after": str(FAILURE_SECONDS)}
        raise HTTPException(429, "too many wrong passwords; wait a minute", wait) from None
    if session is None:
        raise HTTPException(401, "wrong name or password", {"www-authenticate": "Bearer"})
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    response.set_cookie(COOKIE, session, SESSION_SECONDS, secure=secure, httponly=True, samesite="strict")


@router.delete("/session", status_code=204)
async def sign_out(response: Response) -> None:
    response.delete_cookie(COOKIE, httponly=True, samesite="strict")
