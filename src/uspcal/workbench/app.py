"""The screens and the JSON routes, behind the guards."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from uspcal.version import __version__
from uspcal.workbench import routes
from uspcal.workbench.errors import handle_errors
from uspcal.workbench.guards import Guards
from uspcal.workbench.jobs import Jobs
from uspcal.workbench.screens import data, dossier, evidence, explore, home, run, study, verify, working
from uspcal.workbench.store import Store


def create_app(folder: Path, token: str, port: int) -> FastAPI:
    # FastAPI's own pages of documentation load their scripts from the network.
    app = FastAPI(
        title="uspcal",
        version=__version__,
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
        lifespan=_lifespan,
    )
    app.state.store = store = Store(folder)
    app.state.jobs = Jobs(store.root)
    app.include_router(routes.router)
    for screen in (home, data, study, explore, evidence, run, dossier, verify, working):
        app.include_router(screen.router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))
    handle_errors(app)
    app.add_middleware(Guards, folder=store.root, token=token, port=port)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    yield
    app.state.jobs.close()
