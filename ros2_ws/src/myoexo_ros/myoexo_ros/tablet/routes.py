"""The routes of the web app."""

import math
from pathlib import Path

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket

from myoexo.errors import MyoexoError
from myoexo.exercises.spreadsheet import exercises_csv
from myoexo.reports.exercise import exercise_report
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.connection import socket_endpoint
from myoexo_ros.tablet.early_result import wait_for_report
from myoexo_ros.tablet.graph_state import GraphState
from myoexo_ros.tablet.records import exercises_of, find_report, read_progress, read_records
from myoexo_ros.tablet.request_handler import RequestHandler
from myoexo_ros.tablet.requests import RateLimit

STATIC = Path(__file__).with_name("static")


def build_app(handler: RequestHandler, graph: GraphState) -> Starlette:
    reads = RateLimit(rate=10, burst=40)
    degrees = {
        joint: [math.degrees(angle) for angle in limits] for joint, limits in graph.robot_ranges.items()
    }

    # Plain functions run in a worker thread, so reading the disk never holds up a socket.
    def read(request: Request) -> Response:
        if not reads.allows(wall_time()):
            return PlainTextResponse("Too many requests.", 429)
        try:
            return answer(**request.path_params)
        except MyoexoError as error:
            return PlainTextResponse(str(error), 500)

    def answer(shelf: str, number: str = "") -> Response:
        if shelf == "records":
            return JSONResponse({**read_records(graph.calibration), "robot_degrees": degrees})
        if shelf == "progress":
            return JSONResponse(read_progress(graph.calibration))
        if shelf == "exercises":
            table = exercises_csv(exercises_of(graph.calibration)[0])
            return Response(table, media_type="text/csv", headers=download_headers("myoexo-exercises.csv"))
        if shelf == "summary":
            # From memory if it can be, which also works while the disk is full.
            newest = graph.exercise.record or next(reversed(exercises_of(graph.calibration)[0]), None)
            if newest:
                return HTMLResponse(
                    exercise_report(newest).html(), headers=download_headers("myoexo-summary.html")
                )
        if report := find_report(graph.calibration, shelf, number):
            return FileResponse(report, headers=download_headers("myoexo-calibration.html"))
        return PlainTextResponse("There is no such report.", 404)

    async def read_report(request: Request) -> Response:
        try:
            await wait_for_report(lambda: graph.calibration)
        except MyoexoError as error:
            return PlainTextResponse(str(error), 503)
        return await run_in_threadpool(read, request)

    async def stop(request: Request) -> Response:
        """For a page whose socket is down."""
        try:
            return PlainTextResponse(await handler.stop())
        except MyoexoError as error:
            return PlainTextResponse(str(error), 503)

    return Starlette(
        routes=[
            WebSocketRoute("/socket", socket_endpoint(handler)),
            Route("/api/stop", stop, methods=["POST"]),
            Route("/api/{shelf}", read),
            Route("/api/{shelf}/{number}", read_report),
            WebSocketRoute("/{other:path}", WebSocket.close),
            Mount("/", StaticFiles(directory=STATIC, html=True, follow_symlink=True)),
        ]
    )


def download_headers(name: str) -> dict[str, str]:
    return {"content-disposition": f'attachment; filename="{name}"'}
