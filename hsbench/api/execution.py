"""Taking a config to stored results: the steps that both doors share."""

from pathlib import Path

from hsbench.api.progress import announce, progress_display
from hsbench.api.results import Results
from hsbench.errors import RunStopped
from hsbench.experiment.planning.plan import Plan
from hsbench.experiment.planning.split_export import export_splits
from hsbench.experiment.running.forecast import Forecast
from hsbench.experiment.running.runner import Workers, run_plan
from hsbench.experiment.store.run_folder import check_folder, holding
from hsbench.experiment.store.stored_run import load_run
from hsbench.reporting.tables.results_csv import write_results

_RESUME = "Finished cells are stored; the same command resumes."


def execute(
    plan: Plan,
    folder: Path,
    workers: Workers,
    *,
    with_splits: bool = False,
    progress: bool = True,
    recompute: bool = False,
) -> Results:
    """Compute the cells that the folder lacks, or with ``recompute`` all, and write the CSV files."""
    check_folder(folder)
    with holding(folder):
        _compute(plan, folder, workers, progress, recompute)
        run = load_run(folder)
        try:
            write_results(run, folder)
            if with_splits:
                export_splits(plan, folder / "splits")
        except OSError as error:
            raise RunStopped(f"cannot write to {folder} ({error}). {_RESUME}") from None
    return Results(run, folder, workers)


def _compute(plan: Plan, folder: Path, workers: Workers, progress: bool, recompute: bool) -> None:
    announced, forecast = False, Forecast()
    with progress_display("cells", progress, forecast.seconds_left) as show:

        def on_progress(finished: int, reused: int, total: int) -> None:
            nonlocal announced
            if not announced:
                counts = f"reused {reused} of {total} cells, {total - reused} to compute"
                announce(f"{plan.config.name}: {counts}.", progress)
                announced = True
            show(finished, total)

        try:
            run_plan(plan, folder, workers, on_progress, recompute, forecast)
        except RunStopped as error:
            raise RunStopped(f"{error} {_RESUME}") from None
        except KeyboardInterrupt:
            announce(_RESUME, progress)
            raise
