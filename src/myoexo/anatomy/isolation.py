"""OpenSim prints from compiled code and crashes on some damaged models, so it gets a process of its own.

Importing it also overwrites LD_LIBRARY_PATH, which later ROS 2 processes need.
"""

import faulthandler
import multiprocessing
import os
import signal
import sys
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from myoexo.anatomy.conversion import Conversion, convert
from myoexo.anatomy.options import ConversionOptions
from myoexo.errors import MyoexoError
from myoexo.progress import Progress, no_progress


def convert_isolated(path: Path, options: ConversionOptions, progress: Progress = no_progress) -> Conversion:
    context = (
        multiprocessing.get_context("fork")
        if sys.platform == "linux"
        else multiprocessing.get_context("spawn")
    )
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=_work, args=(path, options, receiver, sender), daemon=True)
    worker.start()
    sender.close()
    try:
        while isinstance(message := receiver.recv(), float):
            progress(message)
    except EOFError:
        raise MyoexoError(f"OpenSim crashed on {path}; check that OpenSim itself can open it") from None
    finally:
        worker.kill()
        worker.join()
        receiver.close()
    if isinstance(message, Exception):
        raise message
    return message


def _work(path: Path, options: ConversionOptions, receiver: Connection, sender: Connection) -> None:
    receiver.close()  # so that the next report ends this process if its parent is gone
    faulthandler.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with Path(os.devnull).open("wb") as nowhere:
        for stream in (1, 2):
            os.dup2(nowhere.fileno(), stream)
    try:
        sender.send(convert(path, options, sender.send))
    except Exception as error:
        error.add_note(traceback.format_exc())  # a traceback does not cross the pipe
        sender.send(error)
