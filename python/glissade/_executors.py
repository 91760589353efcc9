"""What differs from one executor to the next."""
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, Callable

from ._arguments import is_instance, refusal


def as_executor(given: Any) -> Executor:
    """A Dask client's own futures are of another kind, but it has an executor."""
    if isinstance(given, type) or not hasattr(given, "submit"):
        raise refusal("executor", given, "an executor, such as concurrent.futures.ProcessPoolExecutor()")
    executor: Executor = given.get_executor() if is_instance(given, "distributed", "Client") else given
    return executor


def submitter(executor: Executor) -> Callable[..., Future[Any]]:
    """Dask takes a function to be pure, and would merge the repeated calls that show the noise."""
    return partial(executor.submit, **({"pure": False} if _is_dask(executor) else {}))


def workers_of(executor: Any) -> int:
    """No executor has a public name for it. Those of the standard library and of loky agree on a private one."""
    if _is_dask(executor):
        workers = sum(executor._client.nthreads().values())
    else:
        workers = getattr(executor, "_max_workers", 0)
    if not isinstance(workers, int) or workers < 1:
        raise ValueError("This executor does not say how many workers it has, so asynchronous=True needs workers too.")
    return workers


def _is_dask(value: object) -> bool:
    return is_instance(value, "distributed.cfexecutor", "ClientExecutor")
