"""What every study is given."""

from dataclasses import dataclass
from pathlib import Path

from myoexo.progress import Progress, no_progress


@dataclass(frozen=True)
class StudyRequest:
    """`data` is a folder of public recordings; without it a study runs its simulated parts only."""

    quick: bool = False
    seed: int = 0
    data: Path | None = None
    progress: Progress = no_progress
